"""The commands `ou` and `pairs`. Their work is imported only when one of them runs."""

from typing import Annotated

from nearunity.cli.options import (
    Against,
    Level,
    Output,
    Reading,
    Seed,
    Selection,
    Threads,
    model_flag,
)


def ou(
    *,
    selection: Selection,
    reading: Reading,
    dt: Annotated[
        str, model_flag("The length of one step, such as 1/252 for years from daily data.")
    ] = "1",
    noise: Annotated[
        bool | None, model_flag("Allow for noise in the values. By default, where they show any.")
    ] = None,
    times: Annotated[
        str | None,
        model_flag(
            "index, for the file's dates; or a column of times. By default a row is a step.",
            metavar="NAME|index",
        ),
    ] = None,
    against: Against = None,
    method: Annotated[
        str,
        model_flag(
            "As in interval, for clean values at even times.", "--method", "-m", metavar="NAME"
        ),
    ] = "auto",
    level: Level = 0.95,
    seed: Seed = 0,
    threads: Threads = None,
    output: Output,
) -> None:
    """Fit an Ornstein-Uhlenbeck process: its speed and half-life, with noise or at uneven times."""
    from nearunity.cli.work.spreads import run_ou

    run_ou(
        selection, reading, output, dt, times, against, noise="auto" if noise is None else noise,
        method=method, level=level, seed=seed, threads=threads,
    )  # fmt: skip


def pairs(
    *,
    selection: Selection,
    reading: Reading,
    pair: Annotated[
        list[str] | None,
        model_flag("Test only this pair of columns. Repeat for more.", metavar="NAME,NAME"),
    ] = None,
    fdr: Annotated[float, model_flag("The false discovery rate.")] = 0.05,
    order: Annotated[
        str, model_flag("The p of the spread's AR(p), so ADF lags + 1.", metavar="P|auto|adaptive")
    ] = "auto",
    min_overlap: Annotated[int, model_flag("The fewest common dates of a pair.")] = 50,
    level: Level = 0.95,
    seed: Seed = 0,
    threads: Threads = None,
    output: Output,
) -> None:
    """Screen a table of prices for cointegrated pairs. --csv lists every pair tested."""
    from nearunity.cli.work.spreads import run_pairs

    run_pairs(
        selection, reading, output, pair, order, fdr=fdr, min_overlap=min_overlap, level=level,
        seed=seed, threads=threads,
    )  # fmt: skip
