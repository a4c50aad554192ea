"""Heat Horizon."""
