"""What optimising saves against a plain thermostat. docs/savings.md gives the method."""
