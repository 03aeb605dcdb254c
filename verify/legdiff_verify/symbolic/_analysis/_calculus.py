"""Substitution, differentiation, and sums as atoms that bind an index."""

import functools
import itertools
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._expr import (
    ONE,
    ZERO,
    Atom,
    Exponent,
    Expr,
    atom,
    factored,
    number,
    of,
    product,
    raised,
    term,
    total,
    variable,
)
from legdiff_verify.symbolic._prover._ring import StuckError

_FEW = 40  # Sums this short are written out.


@dataclass(frozen=True)
class Sum:
    """The sum of `body` from `first` to `last`, or without end. `last` is at least `first` - 1."""

    body: Expr
    index: str
    first: Expr
    last: Expr | None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.body, self.index, self.first, self.last))

    def but(self, **changes: Any) -> "Sum":
        return replace(self, **changes)

    @classmethod
    def opened(cls, one: Atom, taken: Collection[str] = ()) -> "Sum":
        """The parts of an atom, with an index that is none of the names taken."""
        body, first, *last = one.args
        index = fresh_name({*taken, *one.names})
        return cls(at(body, one.tag, variable(index)), index, first, last[0] if last else None)

    def at(self, place: Expr) -> Expr:
        return at(self.body, self.index, place)

    def head(self, count: int) -> Expr:
        return total(self.at(self.first + i) for i in range(count))

    def closed(self) -> Expr:
        """The sum as an expression, with the factors that lack the index taken outside."""
        if self.last is not None and (count := (self.last - self.first + 1).rational) is not None:
            if count < 0 or count.q != 1:
                raise StuckError("the limits of a sum have crossed")
            if count <= _FEW:
                return self.head(int(count.p))
        content, factors = factored(self.body)
        inside = product(raised(f, n) for f, n in factors if self.index in f.names)
        outside = product(raised(f, n) for f, n in factors if self.index not in f.names) * content
        if not content or (inside == ONE and self.last is not None):
            return ZERO if self.last is None else outside * (self.last - self.first + 1)
        # The bound name exceeds those of all sums inside, so none can capture it.
        inner = [int(each.tag[1:]) for each in inside.walk() if each.kind == "sum"]
        tag = f"#{max(inner, default=0) + 1}"
        if tag in inside.names | self.first.names | (self.last or ZERO).names:
            raise StuckError("sums are nested too intricately")
        limits = (self.first,) if self.last is None else (self.first, self.last)
        return outside * of(atom("sum", at(inside, self.index, variable(tag)), *limits, tag=tag))


def fresh_name(taken: Collection[str], letters: str = "kjim") -> str:
    names = itertools.chain(letters, (f"{letters[0]}{n}" for n in itertools.count(1)))
    return next(name for name in names if name not in taken)


def at(expr: Expr, name: str, value: Expr) -> Expr:
    """The expression with a value for a variable. Raises `StuckError` at a plain singularity."""
    return _at(expr, name, value) if name in expr.names else expr


@functools.lru_cache(maxsize=20_000)
def _at(expr: Expr, name: str, value: Expr) -> Expr:
    def image(one: Atom, power: Exponent) -> Expr | None:
        if name not in one.names:
            return None
        if one.kind == "var":
            return value ** int(power)
        if one.kind == "sum":
            body, index, first, last = Sum.opened(one, value.names)
            body, first = at(body, name, value), at(first, name, value)
            return Sum(body, index, first, last and at(last, name, value)).closed() ** int(power)
        return applied(one, [at(arg, name, value) for arg in one.args], power)

    return mapped(expr, image)


def replaced(expr: Expr, images: Mapping[Atom, Expr]) -> Expr:
    """With expressions for atoms that have whole powers, also inside other atoms but sums."""

    def image(one: Atom, power: Exponent) -> Expr | None:
        if one in images:
            return images[one] ** int(power)
        args = [replaced(arg, images) for arg in one.args if one.kind != "sum"]
        return applied(one, args, power) if args and tuple(args) != one.args else None

    return mapped(expr, image) if images else expr


def mapped(expr: Expr, image: Callable[[Atom, Exponent], Expr | None]) -> Expr:
    """With an image for each power of an atom. None leaves one as it is."""
    images = {pair: image(*pair) for pair in dict.fromkeys(p for m in expr.terms for p in m)}
    if all(value is None for value in images.values()):
        return expr
    return total(
        term((pair for pair in monomial if images[pair] is None), weight)
        * product(value for pair in monomial if (value := images[pair]) is not None)
        for monomial, weight in expr.terms.items()
    )


def applied(one: Atom, args: list[Expr], power: Exponent) -> Expr:
    """A power of the atom's function, at other arguments."""
    match one.kind:
        case "abs":
            return fn.abs_power(args[0], power)
        case "exp":
            return fn.exp(args[0] * number(power))
        case "group":
            return args[0] ** int(power)
        case "P":
            return fn.legendre(*args) ** int(power)
    function: Callable[..., Expr] = getattr(fn, one.kind)
    return function(*args) ** int(power)


@functools.lru_cache(maxsize=20_000)
def derivative(expr: Expr, name: str) -> Expr:
    """Valid wherever the conditions of `smoothness` hold."""
    return total(
        term((*monomial, (one, -1)), weight) * number(power) * _slope(one, name)
        for monomial, weight in expr.terms.items()
        for one, power in monomial
        if name in one.names
    )


def _slope(one: Atom, name: str) -> Expr:
    if one.kind == "var":
        return ONE
    *others, u = one.args
    if one.kind in ("sum", "floor") or any(name in other.names for other in others):
        raise StuckError(f"it cannot be differentiated with respect to {name}")
    outer: Callable[[], Expr] = {
        "group": lambda: ONE,
        "exp": lambda: of(one),
        "abs": lambda: of(one) / u,
        "log": lambda: 1 / u,
        "sin": lambda: fn.cos(u),
        "cos": lambda: -fn.sin(u),
        "atan": lambda: 1 / (1 + u * u),
        "lgamma": lambda: fn.digamma(u),
        "digamma": lambda: fn.zeta(number(2), u),
        "zeta": lambda: -one.arg * fn.zeta(one.arg + 1, u),
        "P": lambda: fn.legendre(one.arg, one.args[1] + 1, u),
    }[one.kind]
    return outer() * derivative(u, name)


def smoothness(expr: Expr, name: str) -> list[tuple[Expr, str]]:
    """Conditions "u op 0", inner ones first, under which it is analytic in the variable.

    Atoms that lack the variable are taken to have a value.
    """
    found: list[tuple[Expr, str]] = []
    for one in expr.atoms:
        if name in one.names:
            whole = one.args[:2] if one.kind == "P" else ()
            if one.kind in ("sum", "floor") or any(name in each.names for each in whole):
                raise StuckError(f"it is not a smooth function of {name}")
            found += [each for arg in one.args for each in smoothness(arg, name)]
            found += [(one.arg, "!=")] if one.kind == "abs" else []
            found += requirements(one, expr)
    return list(dict.fromkeys(found))


def requirements(one: Atom, expr: Expr) -> list[tuple[Expr, str]]:
    """What an atom of the expression asks of its arguments, if it is to have a value."""
    found = {
        "log": [(arg, "!=") for arg in one.args],
        "group": [(arg, "!=") for arg in one.args],
        "lgamma": [(arg, ">") for arg in one.args],
        "digamma": [(arg, ">") for arg in one.args],
        "zeta": [(arg, ">") for arg in one.args] + [(s - 1, "!=") for s in one.args[:1]],
        "P": [(whole, ">=") for whole in one.args[:2]],
    }.get(one.kind, [])
    divides = any(each is one and n < 0 for monomial in expr.terms for each, n in monomial)
    if divides and one.kind not in ("group", "exp", "pi"):
        found.append((one.arg if one.kind == "abs" else of(one), "!="))
    return found
