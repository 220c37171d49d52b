"""What a user sees does not depend on the library that holds the data."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import nearunity as nu

VALUES = np.rint(20 * nu.simulate(nu.AR(0.8), 90, seed=2))
PADDED = [None, *VALUES.astype(int).tolist(), None]
COLUMNS = {
    **{
        f"pandas {dtype}": pd.Series(PADDED, dtype=dtype, name="y")
        for dtype in ("Int64", "Float32", "Float64", "float64", "object", "int32[pyarrow]")
    },
    **{
        f"polars {dtype}": pl.Series("y", PADDED).cast(dtype)
        for dtype in (pl.Int16, pl.Int64, pl.Float32, pl.Float64, pl.Decimal(10, 2))
    },
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_nullable_columns_give_the_numbers_of_numpy(kind):
    column, options = COLUMNS[kind], {"method": nu.GridBootstrap(draws=99), "seed": 1}
    expected = nu.interval(VALUES, **options)
    for result in (nu.interval(column, **options), nu.intervals(column.to_frame(), **options)[0]):
        assert (result.pieces, result.estimate) == (expected.pieces, expected.estimate)
        assert str(result).startswith("Persistence of y\n")
        assert str(result).partition("Model")[2] == str(expected).partition("Model")[2]
