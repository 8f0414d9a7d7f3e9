"""The Python half of check-clients.sh. Its argument is the folder of recorded runs."""

import json
import re
import sys
from pathlib import Path

import arviz as az
import numpy as np
import pandas as pd
import xarray as xr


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


def documented_reader(path: Path) -> xr.Dataset:
    """Runs the manual's own function for ArviZ."""
    manual = (Path(__file__).parent.parent / "docs" / "r-and-python.md").read_text(encoding="utf-8")
    scope: dict = {}
    exec(re.search(r"```python\n([^`]*def read_draws.*?)```", manual, re.DOTALL)[1], scope)
    return scope["read_draws"](path)


def check_arviz(folder: Path) -> None:
    posterior = documented_reader(folder / "stan-names.draws.csv")
    summary = pd.read_csv(folder / "stan-names.summary-of-csv", index_col="variable")
    means = {"M": np.add.outer([10, 20], [1, 2, 3]), "cell": np.add.outer([10, 20, 30], [1, 2]), "v": np.array([21, 22, 23])}
    assert set(posterior.data_vars) == set(means)
    theirs = {"ess_bulk": az.ess(posterior, method="bulk"), "rhat": az.rhat(posterior)}
    for name, want in means.items():
        assert posterior[name].shape == (4, 1000, *want.shape), posterior[name].shape
        np.testing.assert_allclose(posterior[name].mean(["chain", "draw"]), want, atol=0.1)
        ours = summary[summary.index.str.startswith(name + "[")]
        for column, figures in theirs.items():
            np.testing.assert_allclose(ours[column], figures[name].values.ravel(), rtol=1e-6)
        print(f"ArviZ   {name:22} {want.shape}, with every element in its place, and the same ESS and R-hat")


def check_labels(folder: Path) -> None:
    names = pd.read_csv(folder / "labels.draws.csv").columns
    assert {'cell["Bath, ME",f]', 'cell["say ""hi""",m]', "cell[two\nlines],m]"} <= set(names), names


paths = sorted(Path(sys.argv[1]).glob("*.draws.csv"))
assert paths, "no recorded runs"
for recorded in paths:
    check(recorded)
check_labels(Path(sys.argv[1]))
check_arviz(Path(sys.argv[1]))
