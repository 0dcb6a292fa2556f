"""The program's refusals and doubts."""


class CfritError(Exception):
    """The work could not be done, the gain is unsafe, or the pair overflows or misses the tolerance."""


class InputError(CfritError, ValueError):
    """The data or a setting is wrong."""


class CfritWarning(UserWarning):
    """A doubt about the data or the model. Read it before you use the gain."""
