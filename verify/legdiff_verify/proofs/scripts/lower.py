"""No algorithm beats the rate: a function can hide in the coefficients that it does not read."""

from legdiff_verify.proofs._logarithms import powers
from legdiff_verify.proofs._script import lemma
from legdiff_verify.proofs._tactics import Proof
from legdiff_verify.proofs.scripts.phrases import WEIGHTS, J, K, as_problem, card, problem, series

_BLOCK = "N + r <= k <= 3*N + r - 1"
_UNREAD = f"({_BLOCK}) and not O(k, 1)"
_SUPPORT = f"({_UNREAD}) and j == 1"
_HEIGHT = "(2**(-1/s)*M**(-mu_1)*N**(-mu_1 - 1/s))"
_READS = ("integer(r)", "integer(N)", "r >= 1", "N >= 1", f"{card('O(k, j)')} <= N")
_CLASS = ("s >= 1", "mu_1 >= 0", "inverse_p >= 0", "delta >= 0", "M > 0", "M*N >= 3*N + r")
_ONES, _T = "lambda k: 1", "(2*r + 3/2)"
_CORNER = "5/2*(3/2)**(1/2)/2**r/factorial(r)*N**(2*r + 3/2)"


@lemma(*_READS, f"norm(1, lambda k: {_UNREAD}, {_ONES}) >= N")
def pigeonhole(p: Proof) -> None:
    """Of the 2N indices (k, 1) with N + r ≤ k < 3N + r, an algorithm leaves at least N unread."""
    p.use("one_row", u=1, v=1, i=1, P="lambda k, j: O(k, j)", f="lambda k, j: 1", B="N")
    read = "lambda k: O(k, 1)"
    both = f"lambda k: ({_BLOCK}) and O(k, 1)"
    p.use("comparison", u=1, c=1, P=both, Q=read, f=_ONES, g=_ONES, A="N")
    p.use("additivity", P=f"lambda k: {_BLOCK}", Q=read, f=_ONES, A="N", B="E")
    p.use("count_from_to", m="N + r", n="3*N + r - 1")


@lemma(
    *_READS,
    *_CLASS,
    f"best({problem('m')}, lambda k, j: O(k, j)) <= E",
    f"{series('m', _SUPPORT, _HEIGHT)} <= E",
)
def hidden_function(p: Proof) -> None:
    """Give each of those the coefficient (2N)^(−1/s) (MN)^(−μ₁), where MN ≥ 3N + r. That f is in
    the class, and f and −f both give zero data. So the error is at least the norm of f⁽ʳ⁾."""
    support, weighted = f"lambda k, j: {_SUPPORT}", f"{WEIGHTS}*{_HEIGHT}"
    share = "2**(-1/s)*N**(-1/s)"
    p.use("count_above", u="1/s", X=1, m=0)
    row = {"Q": "lambda j: 1 <= j <= 1", "g": _ONES}
    with p.using(
        "rows_above", u="1/s", v="1/s", **row, P=support, f=f"lambda k, j: {weighted}", B=1
    ):
        p.use("count_above", u="1/s", X="2*N", m="N + r - 1")
        p.use("larger", x="j", y=1)
        sets = {"P": f"lambda k: {_SUPPORT}", "Q": f"lambda k: {_BLOCK}"}
        terms = {"f": f"lambda k: {weighted}", "g": _ONES}
        with p.using("comparison", u="1/s", c=share, **sets, **terms, A="(2*N)**(1/s)"):
            p.use("larger", x=1, y="k")
            powers(p, f"{weighted} <= {share}", (f"{K} <= M*N", "mu_1"), f"{J} == 1")
        powers(p, f"{share}*(2*N)**(1/s) <= 1")
    given = {"P": support, "c": f"lambda k, j: {_HEIGHT}", "X": "3*N + r", "B": "E"}
    with p.using("zero_information", **as_problem("m"), **given):
        number = p.instance("substitution", x=1, y="j", P="lambda j: not O(k, j)")
        p.keep(p.step("apply", number, p.prove("1 == j"), p.prove("not O(k, 1)")))


@lemma("r >= 1", "N > 0", f"((2*N)**{_T} - N**{_T})/{_T} >= 5/2*N**{_T}")
def integral_of_power(p: Proof) -> None:
    p.use("power_of_four")
    two = p.use("logarithm", x=2)
    p.use("by_squares", x="7/5", y="2**(1/2)")
    hints = "2**(2*r - 2) >= r", "2**(1/2) >= 7/5"
    powers(p, f"56/5*r*N**{_T} <= (2*N)**{_T}", *hints)
    gap = p.have(f"(2*N)**{_T} - N**{_T} >= 5/2*{_T}*N**{_T}", "r >= 1", two)
    p.have(f"((2*N)**{_T} - N**{_T})/{_T} >= 5/2*N**{_T}", gap, p.use("reciprocal", x=_T))


@lemma(*_READS, "h > 0", f"{series(1, _SUPPORT, 'h')} <= F", f"h*{_CORNER} <= F")
def corner_value(p: Proof) -> None:
    """At (1, 1) all terms of f⁽ʳ⁾ are positive. Their sum is at least an integral from N to 2N,
    which is at least (5/2) N^(2r + 3/2) / (2ʳ r!) times the coefficient and φ₁(1)."""
    support, power = f"lambda k, j: {_SUPPORT}", "(k - r + 1)**(2*r + 1/2)"
    scale = "2**r*factorial(r)/h/(3/2)**(1/2)"
    p.use("value_at_corner", r1="r", r2=0, P=support, c="lambda k, j: h", B="F")
    p.use("one_row", u=1, v=1, i=1, P=support, f="lambda k, j: h*peak(k, r)*peak(j, 0)", B="F")
    p.use("legendre_norms", k=1)
    sets = {"P": f"lambda k: {_UNREAD}", "Q": f"lambda k: ({_UNREAD}) and 1 == 1"}
    terms = {"f": f"lambda k: {power}", "g": "lambda k: h*peak(k, r)*peak(1, 0)"}
    with p.using("comparison", u=1, c=scale, **sets, **terms, A="F"):
        p.use("peak_below", y="k - r + 1")
        hints = f"2**r*factorial(r)*peak(k, r) >= {power}", "peak(1, 0) == (3/2)**(1/2)"
        powers(p, f"{power} <= {scale}*h*peak(k, r)*peak(1, 0)", *hints)
    p.use("pigeonhole")
    p.use("increasing_sum", P=f"lambda k: {_UNREAD}", X="N", t="2*r + 1/2", d="r - 1")
    p.use("integral_of_power")
    p.have("factorial(r)*F > 0", f"5/2*N**{_T} <= {scale}*F")
    p.have("F > 0", "factorial(r) > 0")
    powers(p, f"h*{_CORNER} <= F", f"5/2*N**{_T} <= {scale}*F")


KAPPA = {1: "(3/2)**(1/2)/2/2**r/factorial(r)", 0: "2**(1 - 3*r)/factorial(r - 1)"}
"""By metric: the paper's constants, less c-tilde."""


def _bound(m: int, loss: str) -> tuple[str, ...]:
    rate = f"a == mu_1 - 2*r + 1/s - {loss}"
    conclusion = f"radius({problem(m)}, N) >= {KAPPA[m]}*M**(-mu_1)*N**(-a)"
    return *_READS[:4], *_CLASS, rate, conclusion


@lemma(*_bound(1, "3/2"))
def radius_in_c(p: Proof) -> None:
    """The norm in C is at least that value. This holds for every choice of N indices, and so
    bounds the minimal radius from below."""
    bound = f"{KAPPA[1]}*M**(-mu_1)*N**(-a)"
    p.use("reciprocals", x=1, y="s")
    with p.using("radius_below", **as_problem(1), B=bound):
        p.use("hidden_function", m=1, E="E_")
        p.use("corner_value", h=_HEIGHT, F="E_")
        hints = ("2 >= 1", "1 - 1/s"), "5/2 >= 1"
        powers(p, f"{bound} <= {_HEIGHT}*{_CORNER}", *hints, equations=_bound(1, "3/2")[-2])


@lemma(*_bound(0, "1/2"))
def radius_in_l2(p: Proof) -> None:
    """By Nikolskii's inequality, the norm in L2 is at least that value over 3N. This holds for
    every choice of N indices, and so bounds the minimal radius from below."""
    bound = f"{KAPPA[0]}*M**(-mu_1)*N**(-a)"
    p.use("reciprocals", x=1, y="s")
    p.use("power_of_four")
    p.use("factorial_step", r="r - 1")
    p.use("logarithm", x="3/2")
    p.use("by_squares", x="6/5", y="(3/2)**(1/2)")
    with p.using("radius_below", **as_problem(0), B=bound):
        p.use("hidden_function", m=0, E="E_")
        hidden = {"P": f"lambda k, j: {_SUPPORT}", "c": f"lambda k, j: {_HEIGHT}"}
        p.use("nikolskii", r1="r", r2=0, X="3*N", Y=2, **hidden, B="E_")
        p.use("corner_value", h=_HEIGHT, F="3*N*E_")
        powers(
            p,
            f"3*N*{bound} <= {_HEIGHT}*{_CORNER}",
            ("2 >= 1", "1 - 1/s"),
            "2**(2*r - 2) >= r",
            "(3/2)**(1/2) >= 6/5",
            "factorial(r) == r*factorial(r - 1)",
            equations=_bound(0, "1/2")[-2],
        )
        p.have(f"{bound} <= E_", f"3*N*{bound} <= 3*N*E_", "N > 0")
