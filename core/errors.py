"""The one kind of error that is the user's to mend."""


class InputError(ValueError):
    """Data, a setting or a file cannot be used. The message names the place and the cause."""
