"""The steps of set-up, by subject."""
