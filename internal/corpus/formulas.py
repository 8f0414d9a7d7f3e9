"""Evaluates slicer's formula text without slicer: fast in numpy, and as typed in mpmath.

A parameter is a column with one row for each point, and data is a row.
"""
import ast
import re

import mpmath as mp
import numpy as np
from scipy import special

# lrise(a, n) is lgamma(a+n) - lgamma(a), and xlog(k, p) is k*log(p) with 0*log(0) = 0.
DEFINITIONS = """
inv_logit(x) = 1/(1+exp(-x))
lbeta(a,b) = lgamma(a)+lgamma(b)-lgamma(a+b)
lchoose(n,k) = lrise(n-k+1,k)-lgamma(k+1)
normal_cdf(y,m=0,s=1) = ndtr((y-m)/s)
normal_lcdf(y,m=0,s=1) = log_ndtr((y-m)/s)
normal_lccdf(y,m=0,s=1) = log_ndtr((m-y)/s)
log1p_exp(x) = logaddexp(0,x)
normal_lpdf(y,m,s) = -log(s)-log(2*pi)/2-((y-m)/s)^2/2
student_t_lpdf(y,n,m,s) = lrise(n/2,1/2)-log(n*pi)/2-log(s)-(n+1)/2*log1p(((y-m)/s)^2/n)
cauchy_lpdf(y,m,s) = -log(pi*s)-log1p(((y-m)/s)^2)
laplace_lpdf(y,m,s) = -log(2*s)-abs(y-m)/s
logistic_lpdf(y,m,s) = -log(s)-(y-m)/s-2*log1p_exp((m-y)/s)
lognormal_lpdf(y,m,s) = normal_lpdf(log(y),m,s)-log(y)
exponential_lpdf(y,r) = log(r)-r*y
gamma_lpdf(y,a,r) = a*log(r)-lgamma(a)+(a-1)*log(y)-r*y
inv_gamma_lpdf(y,a,s) = a*log(s)-lgamma(a)-(a+1)*log(y)-s/y
chi_square_lpdf(y,n) = gamma_lpdf(y,n/2,1/2)
weibull_lpdf(y,k,s) = log(k/s)+(k-1)*log(y/s)-(y/s)^k
beta_lpdf(y,a,b) = (a-1)*log(y)+(b-1)*log1p(-y)-lbeta(a,b)
pareto_lpdf(y,m,a) = (y >= m ? log(a/y)+a*log(m/y) : -inf)
gumbel_lpdf(y,m,b) = -log(b)-(y-m)/b-exp((m-y)/b)
von_mises_lpdf(y,m,k) = k*(cos(y-m)-1)-log(2*pi*i0e(k))
bernoulli_lpmf(y,p) = xlog(y,p)+xlog(1-y,1-p)
bernoulli_logit_lpmf(y,x) = -log1p_exp((1-2*y)*x)
binomial_lpmf(k,n,p) = lchoose(n,k)+xlog(k,p)+xlog(n-k,1-p)
binomial_logit_lpmf(k,n,x) = lchoose(n,k)-k*log1p_exp(-x)-(n-k)*log1p_exp(x)
poisson_lpmf(k,r) = xlog(k,r)-r-lgamma(k+1)
poisson_log_lpmf(k,x) = k*x-exp(x)-lgamma(k+1)
neg_binomial_2_lpmf(k,m,f) = lrise(f,k)-lgamma(k+1)-f*log1p(m/f)-k*log1p(f/m)
neg_binomial_2_log_lpmf(k,x,f) = neg_binomial_2_lpmf(k,exp(x),f)
"""


def bracket(text, start, step):
    """The position of the bracket that encloses start, to the left or the right."""
    depth = 0
    while depth >= 0:
        start += step
        depth += step * {"(": 1, ")": -1}.get(text[start], 0)
    return start


def to_python(text):
    """A condition must fill a pair of brackets, and hold no other in its first branch."""
    while "?" in text:
        mark = text.rindex("?")
        left, right = bracket(text, mark, -1), bracket(text, mark, 1)
        branches = text[mark + 1:right].replace(":", ",", 1)
        text = f"{text[:left]}(where({text[left + 1:mark]},{branches})){text[right + 1:]}"
    *lets, value = re.sub(r"\blet ", "", text).replace("^", "**").split(";")
    return "\n".join([*(let.strip() for let in lets), "result = " + value.strip()])


def call(name, *args):
    return ast.Call(ast.Name(name, ast.Load()), list(args), [])


def negated(node):
    return ast.UnaryOp(ast.USub(), node)


def is_one(node):
    return isinstance(node, ast.Constant) and node.value == 1


def is_call(node, name):
    return isinstance(node, ast.Call) and node.func.id == name


class Stabilise(ast.NodeTransformer):
    """Rewrites the common cancellations, so that few models need a stable spelling of their own."""

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if not isinstance(node.op, ast.Sub):
            return node
        if is_one(node.right) and is_call(node.left, "exp"):
            return call("expm1", *node.left.args)
        if is_one(node.left) and is_call(node.right, "exp"):
            return negated(call("expm1", *node.right.args))
        return node

    def visit_Call(self, node):
        self.generic_visit(node)
        inner = node.args[0]
        if is_call(node, "log") and isinstance(inner, ast.BinOp) and is_one(inner.left):
            if isinstance(inner.op, ast.Add):
                return call("log1p", inner.right)
            if isinstance(inner.op, ast.Sub):
                return call("log1p", negated(inner.right))
        return node


class Widen(ast.NodeTransformer):
    """Keeps constants and powers in mpmath's arithmetic."""

    def visit_Constant(self, node):
        return call("number", ast.Constant(repr(node.value)))

    def visit_BinOp(self, node):
        self.generic_visit(node)
        name = {ast.Pow: "pow", ast.Div: "divide"}.get(type(node.op))
        return call(name, node.left, node.right) if name else node


def lrise(a, n):
    stirling = (a - 0.5) * np.log1p(n / a) + n * np.log(a + n) - n - n / (12 * a * (a + n))
    return np.where(a > 1e4, stirling, special.gammaln(a + n) - special.gammaln(a))


def mp_exp(x):
    # mpmath would spend its memory on the exponent of a number such as exp(1e20).
    return mp.exp(x) if abs(x) < 1e9 else mp.exp(x * mp.inf)


def mp_pow(x, y):
    return mp_exp(y * mp.log(x)) if x > 0 and abs(y) > 100 else mp.power(x, y)


def mp_ndtr(x):
    return mp.ncdf(x) if abs(x) < 1e4 else mp.mpf(int(x > 0))


def elementwise(function, arity=1):
    def real(*args):
        try:
            args = [mp.mpf(arg) for arg in args]
            value = mp.nan if any(mp.isnan(arg) for arg in args) else function(*args)
        except (ZeroDivisionError, ValueError):
            return mp.nan
        return value if isinstance(value, mp.mpf) else mp.nan
    return np.frompyfunc(real, arity, 1)


ELEMENTARY = "log sqrt sin cos tanh".split()
SHARED = {
    "where": np.where,
    "sum": lambda v: np.sum(v, axis=-1, keepdims=True),
    "prod": lambda v: np.prod(v, axis=-1, keepdims=True),
    "cumsum": lambda v: np.cumsum(v, axis=-1),
    "abs": abs, "inf": np.inf, "pi": np.pi,
}
FAST = {
    **{name: getattr(np, name) for name in ELEMENTARY + "exp expm1 log1p logaddexp".split()},
    **{name: getattr(special, name) for name in "gamma erf erfc ndtr log_ndtr i0e".split()},
    "atan": np.arctan, "lgamma": special.gammaln, "lrise": lrise, "xlog": special.xlogy,
}
PRECISE = {
    **{name: elementwise(getattr(mp, name)) for name in ELEMENTARY + "log1p atan gamma erf erfc".split()},
    "number": mp.mpf,
    "exp": elementwise(mp_exp),
    "expm1": elementwise(lambda x: mp_exp(x) - 1),
    "pow": elementwise(mp_pow, 2),
    "divide": elementwise(lambda x, y: x / y, 2),
    "lgamma": elementwise(mp.loggamma),
    "lrise": elementwise(lambda a, n: mp.loggamma(a + n) - mp.loggamma(a), 2),
    "xlog": elementwise(lambda k, p: k * mp.log(p) if k else k, 2),
    "logaddexp": elementwise(lambda a, b: max(a, b) + mp.log1p(mp_exp(-abs(a - b))), 2),
    "ndtr": elementwise(mp_ndtr),
    "log_ndtr": elementwise(lambda x: mp.log(mp_ndtr(x))),
    "i0e": elementwise(lambda k: mp.besseli(0, k) * mp.exp(-k)),
}


def compiled(source, transformer):
    return compile(ast.fix_missing_locations(transformer.visit(ast.parse(source))), "formula", "exec")


def with_definitions(primitives, transformer):
    names = {**SHARED, **primitives}
    for line in DEFINITIONS.strip().splitlines():
        head, body = line.split(" = ", 1)
        exec(compiled(f"def {head}:\n {to_python(body)}\n return result", transformer), names)
    return names


FAST, PRECISE = with_definitions(FAST, Stabilise()), with_definitions(PRECISE, Widen())


class Formula:
    """A log density. Both methods take a dict of equally long arrays, and give NaN where it is undefined."""

    def __init__(self, text, is_log, data):
        source = to_python(text) + ("" if is_log else "\nresult = log(result)")
        self.stabilised, self.widened = compiled(source, Stabilise()), compiled(source, Widen())
        self.data = data

    def run(self, code, functions, convert, points):
        # Functions have names of their own in slicer, so no model may use one for a value.
        names = {name: convert(value) for name, value in self.data.items()}
        names.update({name: convert(value[:, None]) for name, value in points.items()})
        with np.errstate(all="ignore"):
            exec(code, functions, names)
        return names["result"][:, 0]

    def fast(self, points):
        return self.run(self.stabilised, FAST, np.asarray, points)

    def precise(self, points, digits):
        with mp.workdps(digits), np.errstate(all="ignore"):
            convert = lambda value: elementwise(mp.mpf)(np.atleast_1d(value))
            return self.run(self.widened, PRECISE, convert, points).astype(float)
