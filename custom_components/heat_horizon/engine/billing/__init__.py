"""Tariffs, subsidies and peak fees."""
