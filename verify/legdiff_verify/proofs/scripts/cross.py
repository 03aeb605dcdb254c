"""The number of indices in the hyperbolic cross, from above and from below."""

from legdiff_verify.proofs._logarithms import powers
from legdiff_verify.proofs._script import lemma
from legdiff_verify.proofs._tactics import Proof
from legdiff_verify.proofs.scripts.phrases import J, K, card, inside

_CARD, _CROSS = card(inside()), f"lambda k, j: {inside()}"
_ONES, _ALL_ONES = "lambda k: 1", "lambda k, j: 1"


@lemma(
    "r >= 1",
    "n > 0",
    f"norm(1, lambda j: Q(j), lambda j: {J}**(-gamma)) <= Z",
    f"all(lambda k, j: implies(integer(k), integer(j), {inside()}, Q(j)))",
    f"{_CARD} <= n*Z",
)
def count_by_rows(p: Proof) -> None:
    """Row j of the cross has at most n/j^γ indices."""
    end, weight = f"(n**1/{J}**gamma)", f"lambda j: {J}**(-gamma)"
    lengths = f"lambda j: n*{J}**(-gamma)"
    p.use("comparison", u=1, c="n", P="lambda j: Q(j)", f=lengths, g=weight, A="Z")
    with p.using("rows_above", u=1, v=1, g=lengths, B="n*Z", P=_CROSS, f=_ALL_ONES):
        p.use("count_above", u=1, X=end, m=0)
        sets = {"P": f"lambda k: {inside()}", "Q": f"lambda k: 1 <= k <= {end}"}
        with p.using("comparison", u=1, c=1, **sets, f=_ONES, g=_ONES, A=end):
            powers(p, f"k <= {end}", f"k*{J}**gamma <= n")
        p.have(f"{end} <= n*{J}**(-gamma)", p.use("logarithm", x="n"))


@lemma("r >= 1", "n > 0", "gamma > 1", f"{_CARD} <= n*(2 + 1/(gamma - 1))")
def thin_cross(p: Proof) -> None:
    """For γ > 1 the rows' lengths sum to at most (2 + 1/(γ − 1)) n."""
    p.use("power_series", u=1, e="gamma - 1")
    p.use("logarithm", x="2 + 1/(gamma - 1)")
    p.use("count_by_rows", Q="lambda j: j >= 0", Z="2 + 1/(gamma - 1)")


@lemma("r >= 1", "n > 0", "gamma >= 1", "X >= n", "X >= 2", f"{_CARD} <= 5*n*ln(X)")
def full_cross(p: Proof) -> None:
    """For γ = 1 they make a harmonic sum, so the cross has at most (2 + ln n) n indices. For
    n ≥ 2 that is at most 5 n ln n."""
    rows = "lambda j: 0 <= j <= X"
    p.use("harmonic_above")
    p.use("ln_from_two", x="X")
    terms = {"f": f"lambda k: {K}**(-gamma)", "g": f"lambda k: 1/{K}"}
    with p.using("comparison", u=1, c=1, P=rows, Q=rows, **terms, A="2 + ln(X)"):
        powers(p, f"{K}**(-gamma) <= 1/{K}", (f"{K} >= 1", "gamma - 1"))
    with p.using("count_by_rows", Q=rows, Z="5*ln(X)"):
        p.use("maximum", x=1, y="j")
        powers(p, f"{J} <= n", f"k*{J}**gamma <= n", "k >= 1", (f"{J} >= 1", "gamma - 1"))


@lemma("integer(m)", "integer(n)", "norm(1, lambda k: m <= k <= n, lambda k: 1) >= n - m + 1")
def count_from_to(p: Proof) -> None:
    p.use("count_below", X="n - m + 1")
    sets = {"P": "lambda k: m <= k < n + 1", "Q": "lambda k: m <= k <= n"}
    with p.using("comparison", u=1, c=1, **sets, f=_ONES, g=_ONES, A="E"):
        p.use("integer_gap", x="k", y="n + 1")


@lemma("integer(r)", "integer(n)", "1 <= r <= n", f"{_CARD} >= n/r")
def first_row(p: Proof) -> None:
    """The first row alone has n − r + 1 ≥ n/r indices."""
    p.use("one_row", u=1, v=1, i=0, P=_CROSS, f=_ALL_ONES, B="E")
    p.use("count_from_to", m="r")
    p.use("larger", x=0, y=1)
    sets = {"P": "lambda k: r <= k <= n", "Q": f"lambda k: {inside().replace('j', '0')}"}
    with p.using("comparison", u=1, c=1, **sets, f=_ONES, g=_ONES, A="E"):
        powers(p, "k*max(1, 0)**gamma <= n", "k <= n", "max(1, 0) == 1")
    enough = p.have("r*(n - r + 1) >= n", "r >= 1", "n >= r")
    p.have("n - r + 1 >= n/r", enough, p.use("logarithm", x="r"))


@lemma("integer(r)", "integer(n)", "1 <= r <= n", "gamma <= 1", f"{_CARD} >= n*ln(n)/r/r")
def columns(p: Proof) -> None:
    """For γ = 1 column k has more than n/k indices, and so the cross at least n ln(n/r). With
    the first row's bound, that gives n ln n / r²."""
    p.use("first_row")
    p.use("tonelli", P=_CROSS, f=_ALL_ONES, B="E")
    turned, span = f"j >= r and k >= 0 and j*{K}**gamma <= n", "lambda j: r <= j <= n"
    given = {"P": f"lambda k, j: {turned}", "f": _ALL_ONES, "Q": span, "g": "lambda j: n/j"}
    column = f"n/j <= norm(1, lambda k: {turned}, {_ONES})"
    with p.using("rows_below", u=1, v=1, **given, B="E"), p.showing(column):
        p.use("count_below", m=0, X="n/j")
        sets = {"P": "lambda k: 0 <= k < n/j", "Q": f"lambda k: {turned}"}
        with p.using("comparison", u=1, c=1, **sets, f=_ONES, g=_ONES, A="E_"):
            powers(p, "1 <= n/j", "j <= n")
            p.use("maximum", x=1, y="k", z="n/j")
            p.at(f"implies(1 <= n/j, k <= n/j, {K} <= n/j)")
            powers(p, f"j*{K}**gamma <= n", f"{K} <= n/j", (f"{K} >= 1", "1 - gamma"))
    p.use("harmonic_below", m="r", X="n")
    terms = {"f": "lambda k: 1/k", "g": "lambda k: n/k"}
    with p.using("comparison", u=1, c="1/n", P=span, Q=span, **terms, A="E"):
        p.have("1/k <= n/k/n", p.use("logarithm", x="n"))
    p.have("E >= n*(ln(n) - ln(r))", "ln(n) - ln(r) <= E/n", p.use("logarithm", x="n"), "n > 0")
    r_is = p.use("logarithm", x="r")
    p.use("ln_tangent", x="r")
    few = p.have("n <= r*E", "n/r <= E", r_is)
    p.have("n*ln(r) <= (r - 1)*r*E", few, "ln(r) <= r - 1", "r >= 1", "n > 0")
    all_ = p.have("n*ln(n) <= r*r*E", "r >= 1", "E >= 0")
    p.have("n*ln(n)/r/r <= E", all_, r_is)
