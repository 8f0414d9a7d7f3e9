"""Writes multivariate.txt: python3 multivariate.py > multivariate.txt

A line holds a function, its arguments as JSON, and its value for each row, split by tabs.
"""
import json

from mpmath import mp, mpf, matrix, log, exp, pi, loggamma, det, fsum, lu_solve, nstr

mp.dps = 900


def multi_normal_lpdf(y, mu, sigma):
    d, sigma = matrix(y) - matrix(mu), matrix(sigma)
    return -((d.T * lu_solve(sigma, d))[0] + log(det(2 * pi * sigma))) / 2


def multi_normal_cholesky_lpdf(y, mu, lower):
    return multi_normal_lpdf(y, mu, matrix(lower) * matrix(lower).T)


def dirichlet_lpdf(w, alpha):
    return loggamma(fsum(alpha)) + fsum((mpf(a) - 1) * log(x) - loggamma(a) for x, a in zip(w, alpha))


def lkj_corr_lpdf(r, eta):
    """Equation 16 of Lewandowski, Kurowicka and Joe (2009)."""
    k, eta = len(r), mpf(eta)
    volume = fsum((2 * eta - 2 + m) * m * log(2) + m * (2 * loggamma(eta + mpf(m - 1) / 2) - loggamma(2 * eta + m - 1)) for m in range(1, k))
    return (eta - 1) * log(det(matrix(r))) - volume


def categorical_lpmf(k, p):
    return log(p[k])


def categorical_logit_lpmf(k, eta):
    return eta[k] - log(fsum(map(exp, eta)))


def ordered_logistic_lpmf(k, eta, c):
    above = [1] + [1 / (1 + exp(mpf(cut) - eta)) for cut in c] + [0]
    return log(above[k] - above[k + 1])


def multinomial_lpmf(k, p):
    return loggamma(fsum(k) + 1) + fsum((n * log(x) if n else 0) - loggamma(n + 1) for n, x in zip(k, p))


def rank(x):
    return 1 + rank(x[0]) if isinstance(x, list) else 0


def at(f, ranks, *cases):
    for args in cases:
        rows = max(len(a) if rank(a) > r else 1 for a, r in zip(args, ranks))
        values = [f(*(a[i] if rank(a) > r else a for a, r in zip(args, ranks))) for i in range(rows)]
        print(f.__name__, *map(json.dumps, args), "[%s]" % ", ".join(nstr(v, 17) for v in values), sep="\t")


Y = [[0.5, -1, 2], [40, 0, 1], [1, 1, 1], [-3, 0.2, 0]]
P = [[0.25, 0.25, 0.5], [0.125, 0.5, 0.375], [0.5, 0.25, 0.25], [0.0625, 0.1875, 0.75]]
R = [[1, 0.3, -0.2], [0.3, 1, 0.6], [-0.2, 0.6, 1]]
for f, m in (multi_normal_lpdf, [[2, 0.3, -0.2], [0.3, 1, 0.6], [-0.2, 0.6, 3]]), (multi_normal_cholesky_lpdf, [[2, 0, 0], [-3, 0.1, 0], [1, 0.6, 3]]):
    at(f, (1, 1, 2), (Y[0], Y[3], m), (Y, Y[3], m), (Y[:2], P[:2], m), (Y, P, m), (Y[0], P, m), (Y + P, Y[3], m), ([[1e8 + x for x in y] for y in Y + P], [1e8] * 3, m),
       ([3], [1], [[2]]))
at(dirichlet_lpdf, (1, 1), (P[0], [2, 0.5, 3]), (P, [2, 0.5, 3]), (P[:2], [[1, 2, 3], [4, 5, 6]]), (P[1], P), (P[0], [1e-12, 1e-12, 1e-9]),
   ([1e-200, 0.5, 0.5], [0.5, 1, 2]), (P[0], [2.0**55, 2.0**55, 2.0**56]), (P[1], [1e17, 2e17, 3e17]))
at(lkj_corr_lpdf, (2, 0), (R, 1), (R, 2.5), (R, 1e-9), (R, 1e17), ([[1, 0], [0, 1]], 1e17), ([[1, -0.999], [-0.999, 1]], 0.5), ([[1]], 2))
at(categorical_lpmf, (0, 1), (2, P[1]), ([0, 2, 2, 1, 0], P[1]), ([0, 2, 2, 1], P), (1, P), (0, [1e-200, 1]), (1, [0, 1]))
at(categorical_logit_lpmf, (0, 1), (2, Y[0]), ([0, 2, 2, 1, 0], Y[0]), ([0, 2, 2, 1], Y), ([1, 2], Y[:2]), ([0, 1], [-900, 900]))
at(ordered_logistic_lpmf, (0, 0, 1), (1, 0.3, [-1, 0.5, 2]), ([0, 1, 2, 3], 0.3, [-1, 0.5, 2]), ([0, 1, 2, 3, 1, 2], [900, 900, -900, -900, 0, 1], [-1, 0.5, 2]),
   ([0, 1], [2, 3], [0.5]), ([1, 2], [2, 3], [[0, 1], [-2, 5]]), (1, 0.3, [0, 1e-14]), (2, [0.3, 4], [-1, 0.5]))
at(multinomial_lpmf, (1, 1), ([3, 0, 5], P[1]), ([[3, 0, 5], [0, 0, 0], [9, 1, 1], [2, 2, 2]], P), ([[3, 0, 5], [1, 2, 0]], P[1]), ([0, 4], [0, 1]),
   ([2.5e14, 2.5e14 + 1e7, 5e14], P[0]), ([3, 4], [1e-200, 1]))
