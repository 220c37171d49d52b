"""A progress bar on standard error, with the time left."""

import sys
import time
from typing import TYPE_CHECKING, Self

from nearunity._base.arguments import check_flag

if TYPE_CHECKING:
    import rich.progress

_QUIET_SECONDS = 1.0


class Progress:
    """With `show=None` it appears on a terminal, once the work has taken a second."""

    def __init__(self, label: str, total: float, show: bool | None) -> None:
        show = None if show is None else check_flag("progress", show)
        self._label = label
        self._total = total
        self._bar: rich.progress.Progress | None = None
        self._due = time.monotonic() + (0 if show else _QUIET_SECONDS)
        self._show = bool(sys.stderr and sys.stderr.isatty()) if show is None else show

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def update(self, done: float) -> None:
        if not self._show or time.monotonic() < self._due:
            return
        if self._bar is None:
            import rich.console
            import rich.progress

            self._bar = rich.progress.Progress(
                console=rich.console.Console(stderr=True),
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task(self._label, total=self._total, completed=int(done))
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=done)
