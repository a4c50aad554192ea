"""The engine and simpler rules, in closed loop with the simulated house."""
