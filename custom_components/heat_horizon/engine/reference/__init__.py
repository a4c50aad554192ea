"""Each optimisation problem as the mathematics reads, to test and time the engine against.

These need cvxpy, from the `reference` extra. Nothing that Home Assistant runs imports them.
"""
