"""What can be told of a user's function without calling it."""

import inspect
from collections.abc import Callable
from typing import Any

from nearunity._base.errors import InputTypeError


def function_name(function: object) -> str:
    inner = getattr(function, "func", function)
    return str(getattr(inner, "__name__", type(inner).__name__))


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):  # some built-in functions have none
        return None


def asks_for_rng(function: Callable[..., Any]) -> bool:
    """Whether it takes `rng` after the series, and has no generator of its own as the default."""
    signature = _signature(function)
    later = list(signature.parameters.values())[1:] if signature else []
    return any(
        parameter.name == "rng"
        and parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
        and (parameter.default is None or parameter.default is parameter.empty)
        for parameter in later
    )


def require_call(function: object, form: str, *arguments: object, **options: object) -> None:
    """Refuse what cannot be called with such arguments. `form` shows the call to the user."""
    if not callable(function):
        raise InputTypeError(f"function is {function!r:.60}; give {form}.")
    try:
        if signature := _signature(function):
            signature.bind(*arguments, **options)
    except TypeError as error:
        raise InputTypeError(
            f"{function_name(function)} cannot be called so ({error}); give {form}. Fix any other "
            "arguments with functools.partial."
        ) from None
