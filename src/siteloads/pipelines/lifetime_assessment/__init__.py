"""From a surrogate and site conditions to lifetime loads, at each turbine if there is a farm."""
