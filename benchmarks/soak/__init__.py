"""A month of real Home Assistant on a fast clock, with everything going wrong in turn."""
