"""Exceptions that the extension module cannot define."""


class RealPowerError(ValueError, ZeroDivisionError):
    """A term needs `digits` for a power that is not whole.

    It is a `ValueError`, as for any real term. It is also what is raised for any term with no exact value at some k.
    """
