"""The vocabulary of `ref`: turn a parsed expression into a formula, or refuse it."""

from collections.abc import Mapping
from functools import reduce

import flint

from legdiff_verify import RefusalError
from legdiff_verify.reference._integrand._evaluation import ANALYTIC, evaluate
from legdiff_verify.reference._integrand._formula import (
    MAX_POLYNOMIAL_DEGREE,
    RING,
    Formula,
    X,
    Y,
    add,
    apply,
    constant,
    multiply,
    polynomial,
    power,
    select,
)
from legdiff_verify.reference._numbers import log2_above, to_fmpq
from legdiff_verify.symbolic.internal import syntax as syntax

MAX_NODES = 3000
MAX_POWER = 10**9
_MAX_LOG2 = 10**9

_PRIMITIVES = "exp log sin cos sinc sinh cosh tanh asin atan asinh erf erfc gamma zeta floor"
_DEFINITIONS = {
    "sqrt": "u^(1/2)",
    "cbrt": "sign(u) * abs(u)^(1/3)",
    "abs": "piecewise(u < 0, -u, u > 0, u, 0)",
    "sign": "piecewise(u < 0, -1, u > 0, 1, 0)",
    "heaviside": "piecewise(u < 0, 0, u > 0, 1, 1/2)",
    "ceil": "-floor(-u)",
    "tan": "sin(u) / cos(u)",
    "cot": "cos(u) / sin(u)",
    "sec": "1 / cos(u)",
    "csc": "1 / sin(u)",
    "sech": "1 / cosh(u)",
    "coth": "1 / tanh(u)",
    "acos": "pi/2 - asin(u)",
    "acosh": "log(u + sqrt(u^2 - 1))",
    "atanh": "(log(1 + u) - log(1 - u)) / 2",
    "log2": "log(u) / log(2)",
    "log10": "log(u) / log(10)",
    "log1p": "log(1 + u)",
    "expm1": "exp(u) - 1",
    "factorial": "gamma(u + 1)",
}
_BESSEL = {"besselj": -1, "besseli": 1}
_SYNONYMS = {"ln": "log", "sgn": "sign", "where": "piecewise", "ceiling": "ceil", "legendre": "p"}
_SYNONYMS |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
FUNCTIONS = (*_PRIMITIVES.split(), *_DEFINITIONS, "min", "max", "piecewise", *_BESSEL, "P", "phi")

_E = apply("exp", constant(1))
_CONSTANTS = {"pi": apply("pi"), "e": _E, "E": _E, "euler": apply("euler")}
_VARIABLES = {"x": polynomial(X), "y": polynomial(Y)}


def read(text: str, names: Mapping[str, Formula] = _VARIABLES) -> Formula:
    """The formula that `text` states, in the given variables."""
    return _formula(syntax.parse(text), {**_CONSTANTS, **names})


def mentions_y(text: str) -> bool:
    return syntax.Name("y") in syntax.walk(syntax.parse(text))


def _formula(node: syntax.Node, names: Mapping[str, Formula]) -> Formula:
    match node:
        case syntax.Number(value):
            return constant(to_fmpq(value))
        case syntax.Name(name) if name in names:
            return names[name]
        case syntax.Name(name):
            raise RefusalError(f"Unknown name {name!r}. The names are {', '.join(sorted(names))}.")
        case syntax.Unary(_, operand):
            return -_formula(operand, names)
        case syntax.Binary(op, left, right):
            return _checked(_binary(op, _formula(left, names), _formula(right, names)))
        case syntax.Call(name, args):
            function = _SYNONYMS.get(name.lower(), name.lower())
            if function == "piecewise":
                return _piecewise(args, names)
            return _checked(_call(function, [_formula(arg, names) for arg in args]))
    raise RefusalError(
        "A comparison or a list stands where a number is needed. "
        "Write cases as in piecewise(x < 0, -x, x^2), and decimals with a point."
    )


def _binary(op: str, a: Formula, b: Formula) -> Formula:
    if op in "+-":
        return add(a, b if op == "+" else -b)
    if op in "*/":
        return multiply(a, b if op == "*" else power(b, constant(-1)))
    if a == _E:
        return apply("exp", b)
    if b.rational is not None and abs(b.scale) > MAX_POWER:
        raise RefusalError(f"An exponent is larger than {MAX_POWER:,}, which is the limit.")
    return power(a, b)


def _call(name: str, args: list[Formula]) -> Formula:
    if name in ("min", "max") and len(args) > 1:
        text = f"piecewise(a {'<' if name == 'min' else '>'} b, a, b)"
        return reduce(lambda a, b: read(text, {"a": a, "b": b}), args)
    if name in ("p", "phi") and len(args) == 2:
        return _legendre(name, *args)
    if name in _BESSEL and len(args) == 2:
        return _bessel(name, *args)
    if name in _DEFINITIONS and len(args) == 1:
        return read(_DEFINITIONS[name], {"u": args[0]})
    if name in _PRIMITIVES.split() and len(args) == 1:
        return apply(name, args[0])
    if name in map(str.lower, FUNCTIONS):
        raise RefusalError(f"{name} does not take {len(args)} argument{'s' * (len(args) > 1)}.")
    raise RefusalError(f"Unknown function {name!r}. The functions are {', '.join(FUNCTIONS)}.")


def _bessel(name: str, order: Formula, u: Formula) -> Formula:
    n, sign = order.rational, _BESSEL[name]
    if n is None or abs(n) > MAX_POLYNOMIAL_DEGREE:
        raise RefusalError(
            f"The first argument of {name} is a rational number of magnitude up to "
            f"{MAX_POLYNOMIAL_DEGREE:,}."
        )
    if n.q == 1:
        return apply(name, constant(abs(n)), u).times(sign if n < 0 and n.p % 2 else 1)
    # 0F1 is entire, so the power holds the branch point.
    half, following = u.times(flint.fmpq(1, 2)), constant(n + 1)
    series = apply("hyp0f1", following, power(half, constant(2)).times(sign))
    return multiply(power(half, order), series, power(apply("gamma", following), constant(-1)))


def _legendre(name: str, index: Formula, u: Formula) -> Formula:
    n = index.rational
    if n is None or n.q > 1 or not 0 <= n <= MAX_POLYNOMIAL_DEGREE:
        raise RefusalError(
            f"The degree in P and phi is a whole number from 0 to {MAX_POLYNOMIAL_DEGREE:,}."
        )
    coefficients = flint.fmpq_poly.legendre_p(int(n.p)).coeffs()
    if u == _VARIABLES["x"] or u == _VARIABLES["y"]:
        axis = min(u.axes)
        terms = enumerate(coefficients)
        value = polynomial(RING.from_dict({(m * (1 - axis), m * axis): c for m, c in terms}))
    else:
        _checked(power(u, index))  # refuses at once what would grow too large
        value = add(*(power(u, constant(m)).times(c) for m, c in enumerate(coefficients) if c))
    return multiply(value, read("sqrt(n + 1/2)", {"n": index})) if name == "phi" else value


def _piecewise(args: tuple[syntax.Node, ...], names: Mapping[str, Formula]) -> Formula:
    """piecewise(condition, value, ..., otherwise), or SymPy's pairs (value, condition)."""
    pairs = [arg.items for arg in args if isinstance(arg, syntax.Tuple) and len(arg.items) == 2]
    if len(pairs) == len(args):
        args = tuple(item for value, condition in pairs for item in (condition, value))
    if len(args) < 2:
        raise RefusalError("Write cases as in piecewise(x < 0, -x, x^2).")
    result = _formula(args[-1], names) if len(args) % 2 else constant(0)
    for condition, value in reversed(list(zip(args[::2], args[1::2], strict=False))):
        result = _case(condition, _formula(value, names), result, names)
    return result


def _case(
    condition: syntax.Node, value: Formula, otherwise: Formula, names: Mapping[str, Formula]
) -> Formula:
    if condition == syntax.Name("True"):
        return value
    if not isinstance(condition, syntax.RelationChain):
        raise RefusalError("A case needs a comparison, as in piecewise(x < 0, -x, x^2).")
    sides = [_formula(operand, names) for operand in condition.operands]
    for op, left, right in zip(condition.ops, sides, sides[1:], strict=False):
        holds = {"!=": "<>", "==": "="}.get(op, op)
        branches = (value if sign in holds else otherwise for sign in "<=>")
        value = _checked(select(add(left, -right), *branches))
    return value


def _checked(formula: Formula) -> Formula:
    """Refuse a formula that has grown too large, or is a constant with no real value."""
    if formula.size > MAX_NODES:
        raise RefusalError(
            f"With abs, min and the like written out, the expression has over {MAX_NODES:,} "
            "parts, which is the limit."
        )
    if not formula.axes and formula.rational is None:
        with flint.ctx.workprec(1024):
            value = evaluate(formula, ANALYTIC, flint.acb(0), flint.acb(0))
        if log2_above(value) > _MAX_LOG2:
            raise RefusalError(
                "A constant in the expression is not a finite real number, or is too large."
            )
    return formula
