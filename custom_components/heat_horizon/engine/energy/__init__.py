"""Expected energy use and its quantiles."""
