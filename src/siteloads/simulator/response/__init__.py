"""From a linearised turbine to time series and spectra."""
