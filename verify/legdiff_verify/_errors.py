"""The toolkit's own refusal: the oracles may import nothing from `legdiff`."""


class RefusalError(ValueError):
    """No answer is given: the input is bad, or past a limit. The message names the cause."""
