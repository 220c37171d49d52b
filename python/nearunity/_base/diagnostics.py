"""A reason to doubt a result, as data: a code, its facts and its remedies."""

import inspect
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from nearunity._base.errors import DataWarning, NearUnityWarning
from nearunity._base.results import Details, plain
from nearunity._base.spelling import options, python_text, spelled_as

_NONE: Mapping[str, Any] = Details()


class Remedy(NamedTuple):
    """A sentence of advice, in which {} stands for `options` as the front end spells them.

    A method's tuning counts among the options, as it does on the command line. `arguments` are the
    same as a Python call takes them, if that differs. A remedy is not `complete` if the user must
    do more than pass them, such as name a date.
    """

    text: str
    options: Mapping[str, Any] = _NONE
    complete: bool = True
    arguments: Mapping[str, Any] | None = None

    @property
    def keywords(self) -> Mapping[str, Any]:
        return self.options if self.arguments is None else self.arguments

    def __str__(self) -> str:
        return self.text.replace("{}", options(spelled_as(self.keywords, self.options)))


@dataclass(frozen=True, repr=False)
class Diagnostic:
    """A reason to doubt a result, and what to do about it. nearunity makes it.

    Attributes
    ----------
    code : str
        A word that stays the same from one release to the next, such as "trend".
    message : str
        The cause and the advice, as in the result's `warnings`.
    remedy : dict
        Keyword arguments that the same call accepts, and that answer the diagnostic. It is empty
        if there are none.
    facts : dict
        The numbers behind it, such as a season's `period`.
    category : type
        The class of the warning with which it is issued.

    Examples
    --------
    >>> gdp = np.log(nu.datasets.us_macro()["realgdp"])
    >>> (found,) = nu.interval(gdp, seed=0).diagnostics
    >>> found.code, found.remedy
    ('trend', {'trend': 'ct'})
    >>> nu.interval(gdp, seed=0, **found.remedy).diagnostics
    ()
    """

    code: str
    _cause: str
    _remedies: tuple[Remedy, ...] = field(default=(), compare=False)  # the best first
    category: type[NearUnityWarning] = DataWarning
    facts: Mapping[str, Any] = field(default_factory=Details, compare=False)

    @property
    def message(self) -> str:
        """The cause and the advice, as in the result's `warnings`."""
        return " ".join([self._cause, *map(str, self._remedies[:1])])

    @property
    def remedy(self) -> dict[str, Any]:
        """Keyword arguments that the same call accepts, and that answer the diagnostic."""
        best = next(iter(self._remedies), None)
        return dict(best.keywords) if best and best.complete else {}

    def _for_call(self, accepted: Callable[[Remedy], Remedy | None]) -> "Diagnostic":
        """With the best remedy that needs no options, or that the call has `accepted`."""
        usable = (accepted(remedy) if remedy.options else remedy for remedy in self._remedies)
        best = next(filter(None, usable), None)
        return Diagnostic(
            self.code, self._cause, (best,) if best else (), self.category, self.facts
        )

    def _plain(self) -> dict[str, Any]:
        remedy = {
            name: x if isinstance(x, str | int | float | None) else python_text(x)
            for name, x in self.remedy.items()
        }
        return {
            "code": self.code,
            "message": self.message,
            "remedy": remedy,
            "facts": plain(self.facts),
        }

    def __repr__(self) -> str:
        return f"Diagnostic(code={self.code!r}, message={self.message!r}, remedy={self.remedy!r})"


def diagnostic(
    code: str,
    cause: str,
    *remedies: Remedy | str,
    category: type[NearUnityWarning] = DataWarning,
    **facts: object,
) -> Diagnostic:
    listed = tuple(Remedy(remedy) if isinstance(remedy, str) else remedy for remedy in remedies)
    return Diagnostic(code, cause, listed, category, Details(facts))


def reported(found: Iterable[Diagnostic]) -> dict[str, Any]:
    """A result's fields `diagnostics` and `warnings`."""
    listed = tuple(dict.fromkeys(found))
    return {"diagnostics": listed, "warnings": tuple(each.message for each in listed)}


def issue(found: Iterable[Diagnostic] | Counter[Diagnostic], among: str = "") -> None:
    """Warn of each once, at the user's own line. With `among`, such as "14 series", count them."""
    for each, count in Counter(found).items() if found else ():
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").startswith("nearunity."):
            frame, level = frame.f_back, level + 1
        lead = f"for {count} of {among}, " if among else ""
        warnings.warn(lead + each.message, each.category, stacklevel=level)
