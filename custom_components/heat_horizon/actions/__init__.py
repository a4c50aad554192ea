"""The handlers and schemas of the house's actions, by subject. services.py registers them."""
