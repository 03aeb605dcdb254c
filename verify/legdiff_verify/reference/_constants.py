"""The nested sum B, and the constants of the paper's bounds beside the sharp ones."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import flint

from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS
from legdiff_verify.reference._arguments import (
    MAX_DEGREE,
    MAX_ORDER,
    Real,
    rational,
    whole,
)
from legdiff_verify.reference._domain import rounded_constant
from legdiff_verify.reference._integrand._reading import read
from legdiff_verify.reference._rounding import checked_rounding
from legdiff_verify.reference._value import Value

MAX_CONSTANT_ORDER = 100


def B(k: int, l: int, r: int, *, digits: int = DIGITS, round: str | None = None) -> Value:
    """The nested sum in phi_k^(r) = 2^r sqrt(k + 1/2) sum_l sqrt(l + 1/2) B(k, l, r) phi_l."""
    k, l = whole("degree k", k, 0, MAX_DEGREE), whole("degree l", l, 0, MAX_DEGREE)
    r, rounding = whole("order", r, 1, MAX_ORDER), checked_rounding(digits, round)
    m, odd = divmod(k - l - r, 2)
    if m < 0 or odd:
        return rounding.exact(0)
    rising = math.prod(range(2 * (l + m) + 3, 2 * (l + m + r) + 1, 2), start=flint.fmpz(1))
    return rounding.exact(Fraction(math.comb(m + r - 1, m) * int(rising), 2 ** (r - 1)))


@dataclass(frozen=True)
class Constant:
    """An entry of `constants()`. The formula may use other entries, with _ for - in their names."""

    name: str
    parameters: tuple[str, ...]
    formula: str
    meaning: str


_CLASS, _ORDER_AND_CLASS = ("mu1", "s"), ("r", "mu1", "s")
_CATALOGUE = (
    Constant(
        "c-tilde",
        _CLASS,
        "(1 + 4^(s*mu1))^(-1/s)",
        "The paper's scale for the test function of Theorem 5.1. It is right if N >= r.",
    ),
    Constant(
        "c-tilde-mended",
        ("r", "N", "mu1", "s"),
        "(1 + max(4, 3 + r/N)^(s*mu1))^(-1/s)",
        "A scale that keeps the test function in the class for every N.",
    ),
    Constant(
        "c-bar",
        _ORDER_AND_CLASS,
        "sqrt(3/2)/(2^r*factorial(r))*c_tilde",
        "The paper's constant for the lower bound in C, Theorem 5.1.",
    ),
    Constant(
        "c-bar-sharp",
        _ORDER_AND_CLASS,
        "(2^(2*r + 3/2) - 1)/(2*r + 3/2)*c_bar",
        "The largest c-bar that the same test function gives for every N.",
    ),
    Constant(
        "c-double-bar",
        _ORDER_AND_CLASS,
        "c_tilde/(2^(3*r - 1)*factorial(r - 1))",
        "The paper's constant for the lower bound in L2, Theorem 5.3.",
    ),
    Constant(
        "c-double-bar-sharp",
        _ORDER_AND_CLASS,
        "kappa*c_tilde/2",
        "What the same test function gives in L2, with the lowest indices, as N grows.",
    ),
    Constant(
        "kappa",
        ("r",),
        "sqrt(a + b*sqrt(2))",
        "The limit of the L2 norm of phi_k^(r), summed over N + r <= k < 2N + r, over "
        "N^(2r+1/2). a and b are rational.",
    ),
    Constant(
        "B-least",
        ("r",),
        "c",
        "The least c with B(k,l,r) <= c k^(2r-2), as in (3.9). The prover finds it.",
    ),
    Constant(
        "B-all-r",
        ("r",),
        "1/(4^(r - 1)*factorial(r - 1))",
        "The least c with B(k,l,r) <= c (k + 1/2)^(2r-2), in closed form for every r.",
    ),
    Constant(
        "noise-C-p1",
        ("r",),
        "sqrt(3/2)/(2^r*factorial(r))",
        "For p = 1, the limit of the worst noise error in C over delta n^(2r+1/2).",
    ),
    Constant(
        "noise-C-p2",
        ("r", "gamma"),
        "sqrt((1 + 2*zeta(gamma*(4*r + 2) - 1) + zeta(gamma*(4*r + 2)))/(8*r + 4))"
        "/(2^r*factorial(r))",
        "For p = 2, the limit of the worst noise error in C over delta n^(2r+1).",
    ),
    Constant(
        "cross-size",
        ("gamma",),
        "1 + zeta(gamma)",
        "For gamma > 1, the limit of the number of points in the cross over n.",
    ),
)


def constants() -> tuple[Constant, ...]:
    """The constants that `constant` knows."""
    return _CATALOGUE


def constant(
    name: str, /, *, digits: int = DIGITS, round: str | None = None, **parameters: Real
) -> Value:
    """A constant by name, as in constant("c-bar", r=2, mu1=6, s=2). `constants()` lists them."""
    entry, rounding = _entry(name), checked_rounding(digits, round)
    if entry is None:
        known = ", ".join(entry.name for entry in _CATALOGUE)
        raise RefusalError(f"No constant is called {name!r}. The names are {known}.")
    if set(parameters) != set(entry.parameters):
        example = " ".join(f"{parameter}=2" for parameter in entry.parameters)
        raise RefusalError(
            f"{entry.name} takes {', '.join(entry.parameters)}, as in {example}, "
            f"and was given {', '.join(parameters) or 'none'}."
        )
    values = {key: _parameter(key, value) for key, value in parameters.items()}
    if entry.name == "cross-size" and values["gamma"] == 1:
        raise RefusalError("cross-size needs gamma > 1. For gamma = 1 the size grows as n ln n.")
    text = _written_out(entry, values)
    formula = read(text, {})
    found = rounded_constant(formula, rounding, entry.name)
    return found if formula.rational is not None else replace(found, exact=text)


def _entry(name: str) -> Constant | None:
    wanted = name.lower().replace("_", "-")
    return next((entry for entry in _CATALOGUE if entry.name.lower() == wanted), None)


def _parameter(name: str, given: Real) -> Fraction:
    value = rational(name, given)
    if name in ("r", "N"):
        limit = MAX_CONSTANT_ORDER if name == "r" else 10**12
        whole(f"parameter {name}", int(value) if value.denominator == 1 else given, 1, limit)
    elif value <= 0 or (value < 1 and name != "mu1"):
        needed = "positive" if name == "mu1" else "at least 1"
        raise RefusalError(f"{name} must be {needed}, and it is {given}.")
    if max(value.numerator, value.denominator) > 10**60:
        raise RefusalError(f"{name} has more than 60 digits, which is the limit.")
    return value


def _written_out(entry: Constant, values: dict[str, Fraction]) -> str:
    """The entry's formula with numbers in the place of its names."""
    if entry.name in _COMPUTED:
        values = values | _COMPUTED[entry.name](int(values["r"]))

    def replacement(word: re.Match[str]) -> str:
        if inner := _entry(word[0]):
            return _written_out(inner, values)
        text = str(values.get(word[0], word[0]))
        return f"({text})" if "/" in text or "-" in text else text

    return re.sub(r"[A-Za-z]\w*", replacement, entry.formula)


def _kappa_squared(r: int) -> dict[str, Fraction]:
    """kappa^2 = a + b sqrt(2).

    In the limit the sums become integrals, and B becomes ((u^2 - y^2) / 4)^(r-1) / (r-1)!.
    So (2^(r-1) (r-1)! kappa)^2 is twice the integral, over 1 < u < v < 2 and 0 < y < u, of
    sqrt(uv) y (u^2 - y^2)^(r-1) (v^2 - y^2)^(r-1). Expanding the last factor leaves powers.
    """
    if r > 20:
        raise RefusalError(f"kappa is offered for r up to 20, and r is {r}.")
    a = b = Fraction(0)
    for i in range(r):
        beta = Fraction(math.factorial(i) * math.factorial(r - 1), math.factorial(i + r))
        p, q = 2 * (r + i) + Fraction(3, 2), 2 * (r - i) - Fraction(1, 2)
        weight = (-1) ** i * math.comb(r - 1, i) * beta / p
        a += weight * ((2 ** (4 * r + 1) - 1) / (p + q) + 1 / q)
        b -= weight * 2 ** (2 * (r - i) - 1) / q
    divisor = (2 ** (r - 1) * math.factorial(r - 1)) ** 2
    return {"a": a / divisor, "b": b / divisor}


def _least_constant(r: int) -> dict[str, Fraction]:
    from legdiff_verify import symbolic

    return {"c": symbolic.least_constant(r).value}


_COMPUTED: dict[str, Callable[[int], dict[str, Fraction]]] = {
    "kappa": _kappa_squared,
    "B-least": _least_constant,
}
