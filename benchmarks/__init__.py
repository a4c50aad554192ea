"""The yardsticks: adapters for outside benches, and benchmarks that run from a clone."""
