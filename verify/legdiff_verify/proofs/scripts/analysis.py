"""Routine facts on integers, logarithms and factorials. The tactics call several by name."""

from legdiff_verify.proofs._script import lemma
from legdiff_verify.proofs._tactics import Proof


@lemma("integer(x)", "integer(y)", "integer(x + y)")
def integer_sum(p: Proof) -> None:
    p.use("integer_difference", x=0)
    p.use("integer_difference", y="-y")


@lemma("integer(x)", "integer(y)", "x < y", "x <= y - 1")
def integer_gap(p: Proof) -> None:
    p.use("induction", r="y - x", P="lambda i: implies(i > 0, i >= 1)")


@lemma("x <= y", "exp(x) <= exp(y)")
def exp_increasing(p: Proof) -> None:
    p.have("exp(x) <= exp(y)", p.use("exp_tangent", x="y - x"), "x <= y")


@lemma("x > 0", "x*(1/x) == 1")
def reciprocal(p: Proof) -> None:
    p.have("x*(1/x) == 1", p.use("logarithm"))


@lemma("x > 0", "ln(x) <= x - 1 and ln(x) >= 1 - 1/x")
def ln_tangent(p: Proof) -> None:
    p.use("logarithm")
    p.use("exp_tangent", x="ln(x)")
    p.use("exp_tangent", x="-ln(x)")


@lemma("x > 0", "x <= y", "ln(x) <= ln(y)")
def ln_increasing(p: Proof) -> None:
    p.use("logarithm")
    p.use("logarithm", x="y")
    p.have("ln(x) <= ln(y)", p.use("exp_tangent", x="ln(x) - ln(y)"), "x**1 <= y**1")


@lemma("x == y", "ln(x) == ln(y)")
def ln_equal(p: Proof) -> None:
    p.use("substitution", P="lambda z: ln(x) == ln(z)")


@lemma("x > 0", "y > 0", "ln(x*y) == ln(x) + ln(y)")
def ln_product(p: Proof) -> None:
    p.have("x*y == x**1*y**1", p.use("logarithm"), p.use("logarithm", x="y"))
    p.use("ln_equal", x="x*y", y="x**1*y**1")


@lemma("x > 0", "y > 0", "ln(x) <= ln(y)", "x <= y")
def by_logarithms(p: Proof) -> None:
    p.use("logarithm")
    p.use("logarithm", x="y")
    p.use("exp_increasing", x="ln(x)", y="ln(y)")


@lemma("y > 0", "x*x <= y*y", "x <= y")
def by_squares(p: Proof) -> None:
    p.have("x <= y", "y > 0", "x*x <= y*y")


@lemma("x <= y", "max(x, y) == y and max(y, x) == y")
def larger(p: Proof) -> None:
    for x, y in ("xy", "yx"):
        p.use("maximum", x=x, y=y, z="y")
        p.at(f"implies({x} <= y, {y} <= y, max({x}, {y}) <= y)")


@lemma("integer(r)", "r >= 0", "factorial(r + 1) == (r + 1)*factorial(r)")
def factorial_step(p: Proof) -> None:
    p.use("factorial")
    p.at("implies(integer(r), r >= 0, factorial(r + 1) == (r + 1)*factorial(r))")


@lemma("integer(r)", "r >= 0", "factorial(r) > 0")
def factorial_positive(p: Proof) -> None:
    p.use("factorial")
    with p.using("induction", P="lambda i: factorial(i) > 0"):
        p.use("factorial_step", r="i")


@lemma("x > 0", "y > 0", "x <= y", "1/y <= 1/x")
def reciprocals(p: Proof) -> None:
    p.use("ln_increasing")
    p.use("exp_increasing", x="-ln(y)", y="-ln(x)")


@lemma("x >= 2", "ln(x) >= 1/2")
def ln_from_two(p: Proof) -> None:
    p.use("ln_tangent", x=2)
    p.use("ln_increasing", x=2, y="x")


@lemma("r >= 1", "2**(2*r - 2) >= r")
def power_of_four(p: Proof) -> None:
    p.use("exp_tangent", x="(2*r - 2)*ln(2)")
    p.have("2**(2*r - 2) >= r", p.use("ln_from_two", x=2), "r >= 1")
