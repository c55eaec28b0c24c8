class InputError(Exception):
    """Bad input. The message names the place and the mend."""


class NotApplicable(Exception):
    """A figure or a table has no meaning for these results. The message says what it needs."""
