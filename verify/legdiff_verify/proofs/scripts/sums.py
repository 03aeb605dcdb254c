"""Weighted sums of coefficients inside and outside the cross, by Hölder's inequality.

The terms are |c(k, j)| k^alpha j^beta. They are summed along each row, and the rows are joined
with the exponent theta. q is 1/s or 1/p. It is paired with u within a row, and with v between rows.
"""

from legdiff_verify.proofs._logarithms import powers
from legdiff_verify.proofs._script import lemma
from legdiff_verify.proofs._tactics import Proof
from legdiff_verify.proofs.scripts.phrases import (
    QUADRANT,
    WEIGHTS,
    J,
    K,
    class_norm,
    inside,
    noise_norm,
    outside,
)

_EXPONENTS = ("q >= 0", "u >= 0", "v >= 0", "q + u >= 1", "0 <= theta <= q + v")
_DUAL = f"{K}**(alpha - mu_1)*{J}**(beta - mu_2)"
_ROW_END = f"(n**1/{J}**gamma)"


def weighted(indices: str, theta: str = "theta", alpha: str = "alpha", beta: str = "beta") -> str:
    terms = f"abs(c(k, j))*{K}**({alpha})*{J}**({beta})"
    return f"rows({theta}, 1, lambda k, j: {indices}, lambda k, j: {terms})"


def _across(t: str, first: str = "r_2") -> str:
    return f"norm(v, lambda j: j >= {first}, lambda j: {J}**({t}))"


@lemma(
    *_EXPONENTS,
    "T > 0",
    "r_2 >= 0",
    f"{class_norm('q', 'c')} <= F",
    f"{_across('t')} <= Z",
    "all(lambda k, j: implies(P(k, j), k >= 0 and j >= r_2))",
    f"""all(lambda j: implies(integer(j), j >= r_2,
        norm(u, lambda k: P(k, j), lambda k: {_DUAL}) <= T*{J}**t))""",
    f"{weighted('P(k, j)')} <= T*Z*F",
)
def duality(p: Proof) -> None:
    """Hölder's inequality, within each row and then between the rows, bounds a weighted sum of
    coefficients by their norm times the dual norm of the weights."""
    within = "all(lambda k, j: implies(P(k, j), k >= 0 and j >= r_2))"
    rows, scaled = "lambda j: j >= r_2", f"lambda j: T*{J}**t"
    p.use("comparison", u="v", c="T", P=rows, Q=rows, f=scaled, g=f"lambda j: {J}**t", A="Z")
    with p.showing("all(lambda k, j: implies(integer(k), integer(j), P(k, j), j >= r_2))"):
        p.at(within, "k", "j")
    dual, terms = f"lambda k, j: {_DUAL}", f"lambda k, j: {WEIGHTS}*abs(c(k, j))"
    p.use("rows_above", Q=rows, g=scaled, f=dual, B="T*Z")
    with p.using("comparison_of_rows", u="q", v="q", c=1, Q=QUADRANT, f=terms, g=terms, A="F"):
        p.at(within, "k", "j")
    exponents = {"u1": "q", "v1": "q", "u2": "u", "v2": "v", "u": 1, "v": "theta"}
    p.use("holder", **exponents, f=terms, g=dual, A="F", B="T*Z")


@lemma(
    *_EXPONENTS,
    "r_1 >= 1",
    "r_2 >= 0",
    "n > 0",
    "a > 0",
    "a <= mu_1 - alpha - u",
    f"{class_norm('q', 'c')} <= F",
    f"{_across('beta - mu_2 + gamma*a')} <= Z",
    f"{weighted(outside('r_1', 'r_2'))} <= (1 + u/a)**u*Z*F*n**(-a)",
)
def sum_outside(p: Proof) -> None:
    """Outside the cross, row j starts past n/j^γ. A sum against its integral bounds its dual
    norm by (1 + u/a)ᵘ (n/j^γ)⁻ᵃ times the row's weight."""
    omitted, beyond = outside("r_1", "r_2"), f"k*{J}**gamma >= n"
    given = {"P": f"lambda k, j: {omitted}", "t": "beta - mu_2 + gamma*a"}
    with p.using("duality", **given, T="(1 + u/a)**u*n**(-a)"):
        p.use("power_tail", e="a", X=_ROW_END)
        with p.using(
            "comparison",
            P=f"lambda k: {omitted}",
            Q=f"lambda k: k >= 1 and k >= {_ROW_END}",
            f=f"lambda k: {_DUAL}",
            g="lambda k: k**(-a - u)",
            c=f"{J}**(beta - mu_2)",
            A=f"(1 + u/a)**u*{_ROW_END}**(-a)",
        ):
            with p.showing(f"implies(k*{J}**gamma <= n, {beyond})"):
                p.at(f"not ({inside('r_1', 'r_2')})")
            p.use("cases", x=f"k*{J}**gamma", y="n", G=f"lambda: {beyond}")
            powers(p, f"{_ROW_END} <= k", beyond)
            powers(
                p,
                f"{_DUAL} <= {J}**(beta - mu_2)*k**(-a - u)",
                (f"{K} >= 1", "mu_1 - alpha - u - a"),
                (f"{K} >= k", "a + u"),
            )


@lemma(
    *_EXPONENTS,
    "r_1 >= 1",
    "r_2 >= 0",
    "n > 0",
    "alpha >= 0",
    "w >= alpha + u",
    f"{noise_norm('q', 'c')} <= F",
    f"{_across('beta - gamma*w')} <= Z",
    f"{weighted(inside('r_1', 'r_2'))} <= Z*F*n**w",
)
def sum_inside(p: Proof) -> None:
    """Inside the cross, row j has at most n/j^γ terms, and the last has the largest weight. So
    its dual norm is at most (n/j^γ)ʷ times the row's weight."""
    kept, weight = inside("r_1", "r_2"), f"{K}**alpha*{J}**beta"
    given = {"P": f"lambda k, j: {kept}", "t": "beta - gamma*w", "mu_1": 0, "mu_2": 0}
    with p.using("duality", **given, T="n**w"):
        p.use("count_above", X=_ROW_END, m=0)
        with p.using(
            "comparison",
            P=f"lambda k: {kept}",
            Q=f"lambda k: 1 <= k <= {_ROW_END}",
            f=f"lambda k: {weight}",
            g="lambda k: 1",
            c=f"{_ROW_END}**(w - u)*{J}**beta",
            A=f"{_ROW_END}**u",
        ):
            powers(p, f"k <= {_ROW_END}", f"k*{J}**gamma <= n")
            p.use("larger", x=1, y="k")
            powers(
                p,
                f"{weight} <= {_ROW_END}**(w - u)*{J}**beta",
                (f"{K} >= 1", "w - u - alpha"),
                (f"{K} <= {_ROW_END}", "w - u"),
            )


@lemma("v >= 0", "e > 0", "t <= -e - v", f"{_across('t', '0')} <= (2 + v/e)**v")
def rows_converge(p: Proof) -> None:
    """What is left of the rows' weights is a power of j, whose norm is at most (2 + v/e)ᵛ when
    its exponent is e below the limit of convergence."""
    p.use("power_series", u="v")
    rows, f, g = "lambda k: k >= 0", f"lambda k: {K}**t", f"lambda k: {K}**(-e - v)"
    with p.using("comparison", u="v", c=1, P=rows, Q=rows, f=f, g=g, A="(2 + v/e)**v"):
        powers(p, f"{K}**t <= {K}**(-e - v)", (f"{K} >= 1", "-e - v - t"))


@lemma("t <= 0", f"norm(0, lambda j: j >= 0, lambda j: {J}**t) <= 1")
def rows_bounded(p: Proof) -> None:
    """For s ≤ 2 the norm between the rows is a supremum, so their weights need only be bounded."""
    with p.using("supremum", B=1, P="lambda k: k >= 0", f=f"lambda k: {K}**t"):
        powers(p, f"{K}**t <= 1", (f"{K} >= 1", "-t"))


@lemma("v >= 0", "e > 0", "r_2 >= 1", "t <= -e - v", f"{_across('t')} <= (1 + v/e)**v*r_2**(-e)")
def later_rows_converge(p: Proof) -> None:
    """The rows from r₂ on are a tail too, whose norm is at most (1 + v/e)ᵛ r₂⁻ᵉ."""
    p.use("power_tail", u="v", X="r_2")
    sets = {"P": "lambda k: k >= r_2", "Q": "lambda k: k >= 1 and k >= r_2"}
    terms = {"f": f"lambda k: {K}**t", "g": "lambda k: k**(-e - v)"}
    with p.using("comparison", u="v", c=1, **sets, **terms, A="(1 + v/e)**v*r_2**(-e)"):
        powers(p, f"{K}**t <= k**(-e - v)", (f"{K} >= 1", "-e - v - t"), (f"{K} >= k", "e + v"))
