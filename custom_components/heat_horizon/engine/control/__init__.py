"""The planner, and the rules that turn its plan into settings."""
