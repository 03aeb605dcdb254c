"""Compare products of powers, by taking logarithms."""

from collections.abc import Iterator

from sympy import primefactors

from legdiff_verify.checker.internal import Term, apply, real
from legdiff_verify.proofs._derivation import arguments, as_term, head
from legdiff_verify.proofs._printing import show, show_real
from legdiff_verify.proofs._tactics import Proof


def powers(p: Proof, goal: str, *hints: str | tuple[str, str], equations: str = "") -> int:
    """Prove that one positive product is at most another.

    The goal is the product of the hints, each to the power that is paired with it, or else to a
    rational one. `equations`, parted by semicolons, hold among the exponents.
    """
    large, small = arguments(as_term(goal))
    with p.scope():
        laws = [p.prove(equation) for equation in equations.split(";") if equation]
        for hint in hints:
            text, power = (hint, "1") if isinstance(hint, str) else hint
            x, y = arguments(fact := as_term(text))
            gap = f"({_logarithm(p, x, laws)}) - ({_logarithm(p, y, laws)})"
            if head(fact) == "==":
                p.use("ln_equal", x=show(x), y=show(y))
                laws.append(p.have(f"{gap} == 0", *laws))
            else:
                p.use("ln_increasing", x=show(y), y=show(x))
                p.have(f"({power})*({gap}) >= 0", p.have(f"{gap} >= 0", *laws), f"{power} >= 0")
        p.have(f"{_logarithm(p, large, laws)} >= {_logarithm(p, small, laws)}", *laws)
        p.have(f"ln({show(large)}) >= ln({show(small)})", *laws)
        number = p.use("by_logarithms", x=show(small), y=show(large))
    return p.keep(number)


def _logarithm(p: Proof, term: Term, laws: list[int]) -> str:
    """ln(term) as a sum over its factors. The equations that say so are added to `laws`."""
    return show_real(real(_expanded(p, apply("ln", term), laws)))


def _expanded(p: Proof, term: Term, laws: list[int]) -> Term:
    if head(term) in ("+", "*"):
        return apply(head(term), *(_expanded(p, part, laws) for part in arguments(term)))
    if head(term) != "ln":
        return term
    (inner,) = arguments(term)
    if head(inner) == "exp":
        return _expanded(p, arguments(inner)[0], laws)
    if head(inner) == "inverse":
        (divisor,) = arguments(inner)
        if real(term) != real(apply("*", -1, apply("ln", divisor))):  # it is a rational
            _product_law(p, inner, divisor, laws)
        return apply("*", -1, _expanded(p, apply("ln", divisor), laws))
    for x, y in _splits(inner):
        _product_law(p, x, y, laws)
        return _expanded(p, apply("+", apply("ln", x), apply("ln", y)), laws)
    return term


def _splits(term: Term) -> Iterator[tuple[Term, Term]]:
    if head(term) == "*":
        yield arguments(term)[0], arguments(term)[1]
    elif isinstance(term, int):
        yield from ((int(q), term // q) for q in primefactors(term) if q < term)


def _product_law(p: Proof, x: Term, y: Term, laws: list[int]) -> None:
    if real(apply("ln", apply("*", x, y))) != real(apply("+", apply("ln", x), apply("ln", y))):
        laws.append(p.use("ln_product", x=show(x), y=show(y)))
