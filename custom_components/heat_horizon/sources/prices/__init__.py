"""Electricity prices, from whichever integration the house already has."""

from .detect import async_check_price_sensor, price_sensor_candidates
from .feed import PriceFeed

__all__ = ["PriceFeed", "async_check_price_sensor", "price_sensor_candidates"]
