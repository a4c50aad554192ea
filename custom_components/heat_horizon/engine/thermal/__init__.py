"""Predictors of room temperature."""
