"""The engine's results as JSON, in the user's units, for actions and the card."""
