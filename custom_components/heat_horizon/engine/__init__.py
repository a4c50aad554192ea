"""Learning, forecasting and planning, with no Home Assistant, no I/O and no clock.

Units throughout: °C, kWh, currency per kWh, UTC epoch seconds, and NaN for what is missing.
"""
