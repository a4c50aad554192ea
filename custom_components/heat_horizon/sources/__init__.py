"""Home Assistant's entities and recorder, read into plain values."""
