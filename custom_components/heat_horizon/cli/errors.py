"""The one kind of failure that is the user's to mend."""


class InputError(Exception):
    """A file or a flag that cannot be used. The message names the cause and the remedy."""
