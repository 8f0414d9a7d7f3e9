"""Writes reference.txt: python3 reference.py > reference.txt

A line holds a family, y and the parameters, and then the log density, log P(Y <= y) and log P(Y > y).
The formulas are the textbook's, in enough digits that their cancellation does no harm.
"""
from mpmath import (mp, mpf, log, log1p, exp, expm1, sqrt, pi, inf, ncdf, npdf, loggamma, gammainc, betainc,
                    atan, cos, besseli, quad, fsum, nstr)

mp.dps = 400
half = mpf(1) / 2


def pair(lower, upper):
    """Takes the logs of two probabilities from the smaller one."""
    return (log(lower), log1p(-lower)) if lower < upper else (log1p(-upper), log(upper))


def integral(log_f, start, direction, step, end=inf):
    """Integrates a function that falls away from start, in panels that double."""
    top, points = log_f(start), [mpf(0)]
    while points[-1] < end and log_f(start + direction * points[-1]) > top - 70:
        points.append(min(end, 2 * points[-1] + step))

    def f(s):
        with mp.workdps(80):
            return exp(log_f(start + direction * step * s) - top)

    with mp.workdps(25):
        area = quad(f, [p / step for p in points], method="gauss-legendre")
    return area * step * exp(top)


def outer_tail(log_f, x, centre, step, end=inf):
    p = integral(log_f, x, 1 if x > centre else -1, step, end)
    return pair(1 - p, p) if x > centre else pair(p, 1 - p)


def lbeta(a, b):
    return loggamma(a) + loggamma(b) - loggamma(a + b)


def lchoose(n, k):
    return -log(n + 1) - lbeta(k + 1, n - k + 1)


def gamma_tails(a, x):
    if a > 5000:
        return outer_tail(lambda t: a * t - exp(t) - loggamma(a), log(x), log(a), 1 / (abs(a - x) + sqrt(a)))
    with mp.workdps(60):
        return pair(gammainc(a, 0, x, regularized=True), gammainc(a, x, inf, regularized=True))


def beta_tails(a, b, x, y):
    if a + b > 5000:
        constant = lbeta(a, b)
        return outer_tail(lambda t: -a * log1p(exp(-t)) - b * log1p(exp(t)) - constant, log(x / y), log(a / b),
                          1 / (abs(a * y - b * x) + sqrt((a + b) * x * y) + 1))
    if x > y:
        return beta_tails(b, a, y, x)[::-1]
    lower = betainc(a, b, 0, x, regularized=True)
    return pair(lower, 1 - lower if 1 - lower > 1e-300 else betainc(b, a, 0, y, regularized=True))


def symmetric(z, outer):
    return pair(1 - outer, outer) if z > 0 else pair(outer, 1 - outer)


def hazard(h):
    return pair(-expm1(-h), exp(-h))


def normal(y, mu, s):
    z = (y - mu) / s
    return log(npdf(z) / s), *pair(ncdf(z), ncdf(-z))


def student_t(y, nu, mu, s):
    z = (y - mu) / s
    outer = exp(beta_tails(nu / 2, half, nu / (nu + z * z), z * z / (nu + z * z))[0]) / 2 if z else half
    return -lbeta(nu / 2, half) - log(nu) / 2 - log(s) - (nu + 1) / 2 * log1p(z * z / nu), *symmetric(z, outer)


def cauchy(y, mu, s):
    z = (y - mu) / s
    return -log(pi * s * (1 + z * z)), *symmetric(z, half - atan(abs(z)) / pi)


def laplace(y, mu, s):
    z = (y - mu) / s
    return -abs(z) - log(2 * s), *symmetric(z, exp(-abs(z)) / 2)


def logistic(y, mu, s):
    z = (y - mu) / s
    return -z - 2 * log1p(exp(-z)) - log(s), -log1p(exp(-z)), -log1p(exp(z))


def lognormal(y, mu, s):
    density, lower, upper = normal(log(y), mu, s)
    return density - log(y), lower, upper


def exponential(y, rate):
    return log(rate) - rate * y, *hazard(rate * y)


def gamma(y, a, rate):
    return a * log(rate * y) - log(y) - rate * y - loggamma(a), *gamma_tails(a, rate * y)


def inv_gamma(y, a, scale):
    density, lower, upper = gamma(1 / y, a, scale)
    return density - 2 * log(y), upper, lower


def chi_square(y, nu):
    return gamma(y, nu / 2, half)


def weibull(y, k, s):
    h = (y / s) ** k
    return log(k * h / y) - h, *hazard(h)


def beta(y, a, b):
    return (a - 1) * log(y) + (b - 1) * log1p(-y) - lbeta(a, b), *beta_tails(a, b, y, 1 - y)


def uniform(y, a, b):
    return -log(b - a), *pair((y - a) / (b - a), (b - y) / (b - a))


def pareto(y, m, a):
    return log(a / y) - a * log(y / m), *hazard(a * log(y / m))


def gumbel(y, mu, s):
    return gev(y, mu, s, 0)


def von_mises(y, mu, kappa):
    constant = log(2 * pi * besseli(0, kappa))
    log_f = lambda d: kappa * cos(d) - constant
    return log_f(y - mu), *outer_tail(log_f, y - mu, 0, 1 / (1 + kappa * abs(y - mu) + sqrt(kappa)), pi - abs(y - mu))


def skew_normal(y, xi, omega, alpha):
    z, log_f = (y - xi) / omega, lambda t: log(2 * npdf(t) * ncdf(alpha * t))
    step = 1 / ((1 + abs(z)) * (1 + abs(alpha)) * (1 + abs(alpha * z)))
    return log_f(z) - log(omega), *outer_tail(log_f, z, 0, step)


def exp_mod_normal(y, mu, s, rate):
    z, k = (y - mu) / s, rate * s
    part = exp(k * k / 2 - k * z) * ncdf(z - k)
    return log(rate * part), *pair(ncdf(z) - part, ncdf(-z) + part)


def reduced(y, mu, s, xi):
    return log1p(xi * (y - mu) / s) / xi if xi else (y - mu) / s


def gev(y, mu, s, xi):
    h = reduced(y, mu, s, xi)
    return -(1 + xi) * h - exp(-h) - log(s), *hazard(exp(-h))[::-1]


def generalised_pareto(y, mu, s, xi):
    h = reduced(y, mu, s, xi)
    return -(1 + xi) * h - log(s), *hazard(h)


def binomial(k, n, p, q=None):
    q = 1 - p if q is None else q
    return lchoose(n, k) + k * log(p) + (n - k) * log(q), *beta_tails(k + 1, n - k, p, q)[::-1]


def binomial_logit(k, n, eta):
    return binomial(k, n, 1 / (1 + exp(-eta)), 1 / (1 + exp(eta)))


def bernoulli(y, p):
    return log1p(-p), log1p(-p), log(p)


def bernoulli_logit(y, eta):
    return -log1p(exp(eta)), -log1p(exp(eta)), -log1p(exp(-eta))


def beta_binomial(k, n, a, b):
    with mp.workdps(120):
        terms = [exp(lbeta(a, b + n) - lbeta(a, b))]
        for j in range(int(n)):
            terms.append(terms[-1] * (n - j) * (a + j) / ((j + 1) * (b + n - j - 1)))
        return log(terms[int(k)]), *pair(fsum(terms[:int(k) + 1]), fsum(terms[int(k) + 1:]))


def geometric(k, p):
    return log(p) + k * log1p(-p), *hazard(-(k + 1) * log1p(-p))


def poisson(k, rate):
    return k * log(rate) - rate - loggamma(k + 1), *gamma_tails(k + 1, rate)[::-1]


def poisson_log(k, eta):
    return poisson(k, exp(eta))


def neg_binomial_2(k, mu, phi):
    p, q = mu / (mu + phi), phi / (mu + phi)
    return k * log(p) + phi * log(q) - log(k + phi) - lbeta(k + 1, phi), *beta_tails(k + 1, phi, p, q)[::-1]


def neg_binomial_2_log(k, eta, phi):
    return neg_binomial_2(k, exp(eta), phi)


def at(family, ys, *parameters):
    for p in parameters:
        for y in ys:
            values = family(mpf(y), *map(mpf, p))
            print(family.__name__, y, *p, *(nstr(v if abs(v) > 1e-320 else mpf(0), 17) for v in values), flush=True)


LINE = [-1e6, -45, -3, 0.4, 1, 2.5, 20, 70, 1e6]
HALF_LINE = [1e-300, 1e-9, 0.3, 1.5, 4, 60, 1e7]
for f in normal, cauchy, laplace, logistic:
    at(f, LINE, (1, 2))
at(cauchy, [-1e200, 1e200], (0, 1e-50))
at(student_t, LINE, *((nu, 1, 2) for nu in (1e-6, 0.7, 4, 300, 1e17)))
at(student_t, [-1e200, 1e-170], (3, 0, 1))
at(gumbel, [-900, -9, 0, 3, 60, 1e6], (1, 2))
at(lognormal, HALF_LINE, (1, 2))
at(exponential, HALF_LINE, (2,), (1e-30,))
at(gamma, HALF_LINE, *((a, 2) for a in (1e-20, 1e-3, 0.5, 3, 110)), (2, 1e-30))
at(gamma, [1, 990000, 999999, 1000500, 1.1e6], (1e6, 1))
at(gamma, [1e17 - 2e10, 1e17 + 3e8], (1e17, 1))
at(inv_gamma, [1e-7, 0.3, 4, 1e200], (1e-3, 1e-3), (3, 2))
at(chi_square, [1e-200, 2, 3000], (1,), (7,))
at(weibull, HALF_LINE, (0.01, 2), (3, 2))
at(beta, [1e-300, 1e-9, 0.3, 0.8, 1 - 1e-12], (2, 5), (0.5, 0.5), (1e-20, 1e-10), (1e-8, 3), (150, 400), (3, 1e9), (3e8, 7e8))
at(uniform, [1e-200, 1, 3 - 1e-14], (0, 3))
at(pareto, [2 + 1e-14, 3, 1e200], (2, 4), (2, 1e-10))
at(von_mises, [-2, 0.9, 1, 1.001, 4.1], *((1, kappa) for kappa in (0, 0.3, 8, 1e7)))
at(skew_normal, [-70, -2, 0.99, 1, 1.001, 4, 30, 3000], *((1, 2, alpha) for alpha in (0, 1e-9, 0.5, -4, 1e4)))
at(skew_normal, [-2.1, -0.6, 0.3, 1.2], (0, 1, 1), (0, 1, 4.8))
at(exp_mod_normal, LINE, *((1, 2, rate) for rate in (1e-18, 1e-3, 0.5, 30, 1e12)))
at(gev, [-6, 0, 3, 8.9], *((1, 2, xi) for xi in (0, 1e-18, -1e-18, 1e-7, 0.25, -0.25)))
at(gev, [900, 1e200], (1, 2, 1e-18), (1, 2, 3))
at(generalised_pareto, [1 + 1e-14, 1.5, 2.3], *((1, 2, xi) for xi in (0, 1e-18, 0.25, -1, -1.5)))
at(generalised_pareto, [900, 1e200], (1, 2, 1e-18), (1, 2, 3))
at(bernoulli, [0], (0.3,), (1e-200,))
at(bernoulli_logit, [0], (0.3,), (-800,), (50,))
at(binomial, [0, 3, 19], (20, 0.3), (20, 1e-200), (20, 1 - 1e-12), (1e15, 2e-15))
at(binomial, [2.9e8, 3e8, 3.0001e8], (1e9, 0.3))
at(binomial_logit, [0, 3, 19], (20, 0.3), (20, -800), (20, 800))
at(beta_binomial, [0, 7, 19], *((20, a, b) for a, b in ((2, 3), (0.3, 0.2), (1e-12, 4), (1e-30, 1e-20), (3e16, 7e16), (2, 1e17), (3e40, 7e40))))
at(beta_binomial, [150, 30000, 41000], *((70000, a, b) for a, b in ((2, 3), (0.3, 0.2), (4e5, 6e5), (4e16, 6e16))))
at(geometric, [0, 3, 1e6], (0.3,), (1e-200,), (1 - 1e-12,))
at(poisson, [0, 3, 150, 1e6], (1e-200,), (2.5,), (140,), (1001000,))
at(poisson_log, [0, 3, 150], (-800,), (1,), (30,))
at(neg_binomial_2, [0, 3, 150, 1e5], (2.5, 4), (2.5, 1e-12), (140, 1e17), (1e-100, 2), (1e9, 0.5))
at(neg_binomial_2_log, [0, 3, 150], (1, 4), (-750, 4), (750, 0.1))
