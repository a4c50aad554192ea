"""A house in a generated Nordic winter. It shares no code with the engine that it tests."""
