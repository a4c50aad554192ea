"""A simulated house, and a Home Assistant to show it in."""
