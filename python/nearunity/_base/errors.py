"""The errors and warnings that nearunity raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class NearUnityError(Exception):
    """Base of every error that nearunity raises on purpose."""


class InputError(NearUnityError, ValueError):
    """An argument, a series or a file cannot be used. The message names cause and remedy."""


class InputTypeError(NearUnityError, TypeError):
    """An argument has the wrong type."""


class LimitError(InputError):
    """A request is past one of the documented size limits."""


class SharedError(InputError):
    """The fault of an argument that all the series of a table share, such as `against`."""

    @classmethod
    @contextmanager
    def raised_for_any(cls) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise error if isinstance(error, LimitError) else cls(str(error)) from None


class WorkerError(NearUnityError, RuntimeError):
    """A study's executor or cluster was lost, or one of its workers cannot run the study."""


class NearUnityWarning(UserWarning):
    """Base of every warning: the result stands, but there is reason to doubt it."""


class CoverageWarning(NearUnityWarning):
    """The method is known to miss its nominal level in this setting."""


class DataWarning(NearUnityWarning):
    """The series has a feature that the autoregression describes poorly."""


class ExplosiveWarning(NearUnityWarning):
    """The series looks explosive."""
