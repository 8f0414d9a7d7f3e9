#!/usr/bin/env python3
"""truth.py [MODEL...]: computes the truth of models/*.ini, or of those named, into textbook.json."""
import configparser
import json
import pathlib
import re
import sys
import time
import zlib

import numpy as np
from scipy import special, stats

from formulas import Formula
from quadrature import AGREEMENT, Doubt, Parameter, Posterior, converged_grid

HERE = pathlib.Path(__file__).parent
LEVELS = (0.05, 0.5, 0.95)
# A run whose draws are worth EFFECTIVE_DRAWS independent ones misses one interval with probability FALSE_ALARM.
EFFECTIVE_DRAWS, FALSE_ALARM = 400, 1e-4
SPELLINGS = {"logpdf": "--logpdf", "pdf": "--pdf", "builtin": "--logpdf"}


def generate(statements, rng):
    """Runs a model's data statements, and keeps four digits of each value as if it had been measured."""
    names = {**vars(np), **{name: getattr(rng, name) for name in dir(rng)}, "expit": special.expit, "ndtr": special.ndtr}
    data = {}
    for statement in filter(None, statements.split(";")):
        name, expression = (part.strip() for part in statement.split("=", 1))
        value = np.asarray(eval(expression.replace("^", "**"), names, dict(data)), float)
        data[name] = np.vectorize(lambda x: float(f"{x:.4g}"))(value)
    return data


def settings(text, data):
    for name, value in data.items():
        if re.search(rf"\b{name}\b", text):
            numbers = ",".join(f"{x:g}" for x in value.flat)
            yield from ("--set", f"{name}=[{numbers}]" if value.ndim else f"{name}={numbers}")


def check_spellings(posterior, grid, formulas, rng):
    """Compares the integrand with each spelling as typed, at nodes in the bulk and over the whole grid."""
    bulk = rng.choice(len(grid.mass), 8, p=grid.mass)
    anywhere = rng.choice(np.flatnonzero(np.isfinite(posterior.log_jacobian(grid.u))), 24)
    for key, formula in formulas.items():
        points = posterior.values(grid.u[:, bulk])
        offset = formula.precise(points, 80) - posterior.formula.fast(points)
        if not np.ptp(offset) < 1e-5:
            raise Doubt(f"{key} differs from the integrand by more than a constant: {offset}")
        for node in anywhere:
            u = grid.u[:, [node]]
            rest = posterior.log_jacobian(u)[0] + grid.log_volume[node] - grid.log_total - offset[0]
            for digits in (80, 600):
                logp = formula.precise(posterior.values(u), digits)[0]
                mass = np.exp(min(logp + rest, 1)) if np.isfinite(logp) else 0
                if abs(mass - grid.mass[node]) < 1e-4 * mass + AGREEMENT / len(grid.mass):
                    break
            else:
                raise Doubt(f"{key} has mass {mass}, not {grid.mass[node]}, at {posterior.values(u)}")


def quantiles(grid):
    for p in LEVELS:
        # The true probability below a sample quantile has a beta distribution.
        low, high = stats.beta(p * EFFECTIVE_DRAWS, (1 - p) * EFFECTIVE_DRAWS).interval(1 - FALSE_ALARM)
        low, value, high = (float(f"{x:.7g}") for x in grid.quantile([low, p, high]))
        yield {"variable": grid.parameter.name, "p": p, "value": value, "low": low, "high": high}


def check_closed_forms(text, grids, data):
    for statement in filter(None, text.split(";")):
        name, expression = (part.strip() for part in statement.split("~"))
        exact = eval(expression.replace("^", "**"), {**vars(np), **vars(stats)}, dict(data))
        error = abs(exact.cdf(grids[name].quantile(LEVELS)) - LEVELS).max()
        if not error < AGREEMENT / 2:
            raise Doubt(f"{name} is {error} from its closed form")


def solve(name, model):
    rng = np.random.RandomState(zlib.crc32(name.encode()))
    data = generate(model.get("data", ""), rng)
    parameters = [Parameter(part.strip()) for part in model["param"].split(";")]
    formulas = {key: Formula(model[key], key != "pdf", data) for key in ("stable", "builtin", "logpdf", "pdf") if key in model}
    posterior = Posterior(parameters, next(iter(formulas.values())))
    location = posterior.locate(rng)
    grids = {p.name: converged_grid(posterior, *location, i) for i, p in enumerate(parameters)}
    check_spellings(posterior, grids[parameters[0].name], formulas, rng)
    check_closed_forms(model.get("exact", ""), grids, data)
    truth = [q for grid in grids.values() for q in quantiles(grid)]
    declarations = [arg for p in parameters for arg in ("--param", p.declaration)]
    return [{"name": f"{name}/{key}", "args": [flag, model[key], *declarations, *settings(model[key], data)], "quantiles": truth}
            for key, flag in SPELLINGS.items() if key in model]


def read_models():
    models = {}
    for path in sorted(HERE.glob("models/*.ini")):
        file = configparser.ConfigParser(interpolation=None)
        file.read(path)
        for name in file.sections():
            models[f"{path.stem}/{name}"] = {key: text.replace("\n", " ") for key, text in file[name].items()}
    return models


def main(wanted):
    models, output = read_models(), HERE / "textbook.json"
    if unknown := set(wanted) - set(models):
        sys.exit(f"no such model: {', '.join(sorted(unknown))}; a name is FIELD/MODEL")
    solved, failed = {}, False
    for name in wanted or models:
        start = time.process_time()
        try:
            solved[name] = solve(name, models[name])
            print(f"{name}: {time.process_time() - start:.1f} s", flush=True)
        except Doubt as doubt:
            print(f"{name}: FAILED: {doubt}", flush=True)
            failed = True
    stored = json.loads(output.read_text()) if output.exists() else []
    cases = [case for name in models
             for case in solved.get(name) or [old for old in stored if old["name"].startswith(name + "/")]]
    output.write_text("[\n" + ",\n".join(map(json.dumps, cases)) + "\n]\n")
    sys.exit(failed)


if __name__ == "__main__":
    main(sys.argv[1:])
