"""Marginal quantiles of a density in one to three parameters, by the trapezoid rule."""
import re

import numpy as np
from scipy import interpolate, optimize, special

# A bounded parameter is integrated on a log or logit scale, which ends here: at 1e±26 for a positive one.
LIMIT = 60
# Two grids in a row must agree on every probability to within this.
AGREEMENT = 1e-3
# Nodes on each axis of the first grid, by the number of real parameters.
FIRST_NODES = {0: 201, 1: 201, 2: 81, 3: 35}
MOST_POINTS = 3e7


class Doubt(Exception):
    """A check of the truth has failed."""


class Parameter:
    def __init__(self, declaration):
        self.declaration = declaration
        found = re.fullmatch(r"(int )?(?:(\S+?)<=?)?([A-Za-z]\w*)(?:<=?(\S+)|>=?(\S+))?", declaration)
        self.integer, self.name = bool(found[1]), found[3]
        self.lower, self.upper = float(found[2] or found[5] or "-inf"), float(found[4] or "inf")
        self.transformed = not self.integer and np.isfinite(self.lower)

    def value(self, u):
        if not self.transformed:
            return u
        if np.isfinite(self.upper):
            return self.lower + (self.upper - self.lower) * special.expit(u)
        return self.lower + np.exp(np.clip(u, -LIMIT, LIMIT))

    def log_jacobian(self, u):
        if not self.transformed:
            return 0
        inside = -np.logaddexp(0, u) - np.logaddexp(0, -u) if np.isfinite(self.upper) else u
        return np.where(abs(u) < LIMIT, inside, -np.inf)


class Posterior:
    """A formula on the unbounded scale. A set of points has one row for each parameter."""

    def __init__(self, parameters, formula):
        self.parameters, self.formula = parameters, formula
        self.reals = [i for i, p in enumerate(parameters) if not p.integer]

    def values(self, u):
        return {p.name: p.value(row) for p, row in zip(self.parameters, u)}

    def log_jacobian(self, u):
        return sum(p.log_jacobian(row) for p, row in zip(self.parameters, u)) + np.zeros(u.shape[1])

    def log_density(self, u):
        blocks = np.array_split(u, 1 + u.shape[1] // 4000, axis=1)
        with np.errstate(invalid="ignore"):
            logp = np.concatenate([self.formula.fast(self.values(b)) + self.log_jacobian(b) for b in blocks])
        return np.where(np.isfinite(logp), logp, -np.inf)

    def peak(self, rng):
        """The highest point that a global search finds."""
        integer = np.array([p.integer for p in self.parameters])
        bounds = [(p.lower, min(p.upper, p.lower + 600)) if p.integer else (-4, 4) if p.transformed else (-12, 12)
                  for p in self.parameters]
        point = lambda x: np.array([row if whole else np.sinh(row) for whole, row in zip(integer, x)])
        found = optimize.differential_evolution(
            lambda x: np.minimum(-self.log_density(point(x)), 1e100), bounds, strategy="rand1bin", popsize=60,
            maxiter=300, tol=0, atol=0.01, seed=rng, polish=False, integrality=integer, vectorized=True, updating="deferred")
        return point(found.x)

    def locate(self, rng):
        """A rough mean and covariance to lay grids by, and the log density that they must reach.

        A wide start spans several modes, but can settle on a plateau and miss a narrow peak.
        """
        peak = self.peak(rng)
        origin = np.array([p.lower + 5 if p.integer else 0.0 for p in self.parameters])
        wide, narrow = self.moments(origin, 5, rng), self.moments(peak, 0.5, rng)
        missed = Grid(self, *narrow, 0, 0).log_total > Grid(self, *wide, 0, 0).log_total + 0.5
        return *(narrow if missed else wide), self.log_density(peak[:, None])[0]

    def moments(self, centre, scale, rng):
        """Estimates the mean and covariance by tempered, adaptive importance sampling."""
        size, count = len(self.parameters), 3000
        cov = scale**2 * np.eye(size)
        for _ in range(30):
            z = rng.standard_t(3, (size, count))
            u = centre[:, None] + np.linalg.cholesky(cov) @ z
            whole = np.array([np.clip(np.round(row), p.lower, p.upper) if p.integer else row
                              for p, row in zip(self.parameters, u)])
            logw = self.log_density(whole) + 2 * np.log1p(z**2 / 3).sum(0)
            logw[np.any(abs(whole - u) > 0.5, axis=0)] = -np.inf
            for power in 0.5 ** np.arange(60):
                w = np.exp(power * (logw - logw.max()))
                if w.sum() ** 2 > 100 * (w**2).sum():
                    break
            centre, cov = u @ w / w.sum(), np.atleast_2d(np.cov(u, aweights=w))
        return centre, cov


class Grid:
    """Nodes that are dense in the bulk and sparse in the tails, sheared to follow correlations.

    Parameter `first` is constant on each plane of its axis, so that its marginal is a plain sum.
    Each level has half as many nodes again as the last, and reaches twice as far.
    """

    def __init__(self, posterior, centre, cov, first, level):
        nodes = int(FIRST_NODES[len(posterior.reals)] * 1.5**level)
        end = np.arcsinh(60 * 2**level)
        self.t = np.linspace(-end, end, nodes)
        axes = [np.arange(p.lower, min(p.upper, p.lower + 600 * 2**level) + 1) if p.integer else self.t
                for p in posterior.parameters]
        if np.prod([len(axis) for axis in axes]) > MOST_POINTS:
            raise Doubt("the grids do not converge")
        self.u = np.array(np.meshgrid(*axes, indexing="ij")).reshape(len(axes), -1)
        reals = sorted(posterior.reals, key=lambda i: i != first)
        self.log_volume = np.log(np.cosh(self.u[reals])).sum(0)
        if reals:
            shear = np.linalg.cholesky(cov[np.ix_(reals, reals)]) / 2
            self.u[reals] = centre[reals, None] + shear @ np.sinh(self.u[reals])
            self.log_volume += np.log(np.diag(shear) * (self.t[1] - self.t[0])).sum()
        logp = posterior.log_density(self.u)
        self.height, logw = logp.max(), logp + self.log_volume
        self.log_total = special.logsumexp(logw)
        self.mass = np.exp(logw - self.log_total)

        self.parameter = posterior.parameters[first]
        marginal = np.moveaxis(self.mass.reshape([len(axis) for axis in axes]), first, 0)
        marginal = marginal.reshape(len(axes[first]), -1).sum(1)
        if self.parameter.integer:
            self.at, self.cdf = axes[first], np.cumsum(marginal)
            return
        fine = np.linspace(-end, end, 50 * nodes)
        cdf = interpolate.CubicSpline(self.t, marginal).antiderivative()(fine)
        self.at = centre[first] + shear[0, 0] * np.sinh(fine)
        self.cdf = np.maximum.accumulate(cdf / cdf[-1])

    def quantile(self, p):
        if self.parameter.integer:
            return self.at[np.searchsorted(self.cdf, p)]
        return self.parameter.value(np.interp(p, self.cdf, self.at))

    def distance(self, other):
        return abs(np.interp(other.at, self.at, self.cdf) - other.cdf).max()


def converged_grid(posterior, centre, cov, height, first):
    level, last = 1, Grid(posterior, centre, cov, first, 0)
    while (grid := Grid(posterior, centre, cov, first, level)).distance(last) > AGREEMENT:
        level, last = level + 1, grid
    if grid.height < height - 1:
        raise Doubt("the grid misses the highest point")
    for p, row in zip(posterior.parameters, grid.u):
        if p.transformed and grid.mass[abs(row) > 0.75 * LIMIT].sum() > AGREEMENT / 10:
            raise Doubt(f"{p.name} has mass at the end of its scale, so the model may be improper")
    return grid
