"""How a surrogate does on runs that it has not seen."""
