"""The pandas half of check-clients.sh. Its argument is the folder of recorded runs."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd


def refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not valid JSON")


def check(path: Path) -> None:
    draws = pd.read_csv(path, float_precision="round_trip")
    assert all(pd.api.types.is_numeric_dtype(kind) for kind in draws.dtypes), draws.dtypes
    assert pd.api.types.is_integer_dtype(draws[".chain"])
    assert pd.api.types.is_integer_dtype(draws[".iteration"])
    # The default parser trades the last digits for speed.
    np.testing.assert_allclose(pd.read_csv(path), draws, rtol=1e-11)

    twin = path.with_suffix(".json")
    records = json.loads(twin.read_text(encoding="utf-8"), parse_constant=refuse)
    np.testing.assert_array_equal(pd.DataFrame(records).astype(float), draws)
    np.testing.assert_allclose(pd.read_json(twin, dtype=False, precise_float=True).astype(float), draws, rtol=1e-11)

    summary_path = path.with_name(path.name.replace("draws.csv", "summary-of-csv"))
    summary = pd.read_csv(summary_path, index_col="variable", float_precision="round_trip")
    variables = draws.drop(columns=[".chain", ".iteration"])
    assert list(summary.index) == list(variables.columns)
    np.testing.assert_allclose(summary["mean"], variables.mean(skipna=False), rtol=1e-9)
    print(f"pandas  {path.name:22} {len(draws)} rows; CSV and JSON hold the same floats")


paths = sorted(Path(sys.argv[1]).glob("*.draws.csv"))
assert paths, "no recorded runs"
for recorded in paths:
    check(recorded)
