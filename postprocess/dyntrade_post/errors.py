class InputError(Exception):
    """Bad input. The message names the place and the mend."""


class NotApplicable(Exception):
    """A figure or a table has no meaning for these results. The message says what it needs."""


# What a measure raises without the stored routes. The results may have come from memory, or their file may have been
# moved or written anew since they were read.
WITHOUT_ROUTES = (NotApplicable, InputError)
