"""The errors of truncation and of noise, for any real n > 0, in each metric."""

from dataclasses import dataclass

from legdiff_verify.proofs._logarithms import powers
from legdiff_verify.proofs._script import Lemma, lemma
from legdiff_verify.proofs._tactics import Proof
from legdiff_verify.proofs.scripts.phrases import (
    J,
    K,
    as_problem,
    class_norm,
    inside,
    noise_norm,
    outside,
    problem,
    series,
)
from legdiff_verify.proofs.scripts.sums import weighted


@dataclass(frozen=True)
class Metric:
    """A term of the derivative has a norm of at most A k^alpha j^beta."""

    key: str
    m: int
    A: str
    alpha: str
    beta: str
    theta: str
    """The exponent that joins the rows."""
    v: str
    """The exponent that is paired with 1/p between the rows."""
    rows: str
    """A bound on (5/2)^v."""


C = Metric(
    "c",
    1,
    "3/2**r/factorial(r)",
    "2*r + 1/2",
    "1/2",
    "1",
    "1 - inverse_p",
    "(5/2)**(1 - inverse_p)",
)
L2 = Metric("l2", 0, "2*6**(1/2)*r**(1/2)/2**r/factorial(r)", "2*r - 1/2", "0", "1/2", "1/2", "8/5")


@dataclass(frozen=True)
class Family:
    """A metric and a range of s. `v` is paired with 1/s between the rows, unless it is a sup."""

    key: str
    metric: Metric
    s_range: tuple[str, ...]
    v: str | None

    @property
    def hypotheses(self) -> tuple[str, ...]:
        """Those on truncation, with its constant T."""
        room = f"mu_2 - {self.metric.beta} - gamma*a"
        rows = ("e > 0", f"e <= {room} - ({self.v})") if self.v else (f"{room} >= 0",)
        factor = f"*(2 + ({self.v})/e)**({self.v})" if self.v else ""
        exponents = ("u == 1 - 1/s", "a > 0", f"a == mu_1 - ({self.metric.alpha}) - u")
        return *self.s_range, *exponents, *rows, f"T == A*(1 + u/a)**u{factor}"


IN_C = Family("c", C, ("s >= 1",), "u")
IN_L2 = Family("l2", L2, ("s >= 2",), "u - 1/2")
IN_L2_SMALL_S = Family("l2_small_s", L2, ("s >= 1", "s <= 2"), None)
FAMILIES = (IN_L2, IN_L2_SMALL_S, IN_C)


def invert_s(p: Proof) -> None:
    """Carry the range of s over to 1/s."""
    p.use("reciprocals", x=1, y="s")
    if p.find("s >= 2") is not None:
        p.use("reciprocals", x=2, y="s")
    if p.find("s <= 2") is not None or p.find("s < 2") is not None:
        p.use("reciprocals", x="s", y=2)


def _base(metric: Metric) -> tuple[str, ...]:
    return "integer(r)", "r >= 1", "n > 0", f"A == {metric.A}"


def _noisy(metric: Metric) -> tuple[str, ...]:
    growth = f"w == {metric.alpha} + 1 - inverse_p"
    return "0 <= inverse_p <= 1", "gamma >= 1", growth, f"S == A*{metric.rows}"


_WITHIN = "all(lambda k, j: implies(P(k, j), k >= r and j >= 0))"


def _majorised(metric: Metric) -> tuple[str, ...]:
    total = weighted("P(k, j)", metric.theta, metric.alpha, metric.beta)
    conclusion = f"{series(metric.m, 'P(k, j)', 'c(k, j)')} <= A*B"
    return "integer(r)", "r >= 1", f"A == {metric.A}", _WITHIN, f"{total} <= B", conclusion


def against_weights(norms: str, weights: str) -> dict[str, str]:
    """The instance of `comparison_of_rows` that replaces the terms' norms by A times weights."""
    terms = {"f": f"lambda k, j: abs(c(k, j))*{norms}", "g": f"lambda k, j: abs(c(k, j))*{weights}"}
    return {"u": "1", "c": "A", "A": "B", "Q": "lambda k, j: P(k, j)", **terms}


@lemma(*_majorised(C))
def series_in_c(p: Proof) -> None:
    """So the norm of a series in C is at most A times the sum of |c| k^(2r + 1/2) j^(1/2)."""
    norms, weights = "peak(k, r)*peak(j, 0)", f"{K}**(2*r + 1/2)*{J}**(1/2)"
    with p.using("comparison_of_rows", v=1, **against_weights(norms, weights)):
        p.at(_WITHIN, "k", "j")
        p.use("peak_below", y=1)
        p.use("peak_above")
        p.use("peak_below", k="j", r=0, y="1/2")
        p.use("undifferentiated_peak")
        bound = powers(
            p,
            f"{norms} <= A*{weights}",
            f"peak(k, r) <= 6**(1/2)/2**r/factorial(r)*{K}**(2*r + 1/2)",
            f"peak(j, 0) <= (3/2)**(1/2)*{J}**(1/2)",
            f"A == {C.A}",
        )
        p.have(f"abs(c(k, j))*{norms} <= abs(c(k, j))*A*{weights}", bound, "abs(c(k, j)) >= 0")
    p.use("triangle_in_c", r1="r", r2=0, B="A*B")


@lemma(*_majorised(L2))
def series_in_l2(p: Proof) -> None:
    """The rows are orthogonal. So the norm of a series in L2 is at most A times the l₂ norm of
    the rows' sums of |c| k^(2r − 1/2)."""
    norms, weights = "l2(k, r)*l2(j, 0)", f"{K}**(2*r - 1/2)"
    with p.using("comparison_of_rows", v="1/2", **against_weights(norms, weights)):
        p.at(_WITHIN, "k", "j")
        p.use("legendre_norms", k="j")
        p.use("l2_above")
        bound = p.have(f"{norms} <= A*{weights}", "l2(j, 0) == 1", f"A == {L2.A}")
        p.have(f"abs(c(k, j))*{norms} <= abs(c(k, j))*A*{weights}", bound, "abs(c(k, j)) >= 0")
    p.use("parseval", r1="r", B="A*B")


def _weights(metric: Metric) -> dict[str, str]:
    return {
        "alpha": metric.alpha,
        "beta": metric.beta,
        "theta": metric.theta,
        "r_1": "r",
        "r_2": "0",
    }


def _truncation(family: Family) -> Lemma:
    metric, hypotheses = family.metric, family.hypotheses

    @lemma(
        *_base(metric),
        *hypotheses,
        f"{class_norm()} <= F",
        f"{series(metric.m, outside(), 'f(k, j)')} <= T*F*n**(-a)",
        name=f"truncation_in_{family.key}",
        note="Together: truncation costs at most T ‖f‖ n⁻ᵃ.",
    )
    def script(p: Proof) -> None:
        invert_s(p)
        v, t, f = family.v, f"{metric.beta} - mu_2 + gamma*a", "lambda k, j: f(k, j)"
        if v:
            p.use("rows_converge", v=v, t=t)
        else:
            p.use("rows_bounded", t=t)
        across = f"(2 + ({v})/e)**({v})" if v else "1"
        p.use("sum_outside", **_weights(metric), q="1/s", v=v or 0, Z=across, c=f)
        bound = f"(1 + u/a)**u*{across}*F*n**(-a)"
        p.use(f"series_in_{metric.key}", P=f"lambda k, j: {outside()}", c=f, B=bound)
        p.have(f"A*{bound} == T*F*n**(-a)", hypotheses[-1])

    return script


def _noise(metric: Metric) -> Lemma:
    @lemma(
        *_base(metric),
        *_noisy(metric),
        "delta > 0",
        f"{noise_norm()} <= delta",
        f"{series(metric.m, inside(), 'xi(k, j)')} <= S*delta*n**w",
        name=f"noise_in_{metric.key}",
        note="Together: noise costs at most S δ nʷ.",
    )
    def script(p: Proof) -> None:
        v, xi, margin = f"({metric.v})", "lambda k, j: xi(k, j)", f"2*{metric.theta}"
        p.have("gamma*w >= w", "gamma >= 1", "w >= 0")
        p.use("rows_converge", v=v, e=margin, t=f"{metric.beta} - gamma*w")
        base = f"(2 + {v}/({margin}))"
        powers(p, f"{base}**{v} <= (5/2)**{v}", (f"{base} <= 5/2", v))
        p.use("logarithm", x="5/2")
        p.use("by_squares", x="(5/2)**(1/2)", y="8/5")
        exponents = {"q": "inverse_p", "u": "1 - inverse_p", "v": v}
        p.use("sum_inside", **_weights(metric), **exponents, Z=metric.rows, F="delta", c=xi)
        bound = f"{metric.rows}*delta*n**w"
        p.use(f"series_in_{metric.key}", P=f"lambda k, j: {inside()}", c=xi, B=bound)
        p.have(f"A*{bound} == S*delta*n**w", _noisy(metric)[-1])

    return script


def add_errors(p: Proof, m: int, truncation: str, noise: str, r_1: str, r_2: str) -> None:
    """Conclude the method's worst error from the lemmas on its two parts."""
    first, second = "T*n**(-a)", "S*delta*n**w"
    omitted = series(m, outside(r_1, r_2), "f(k, j)", r_1, r_2)
    with p.showing(f"all_functions(lambda f: implies({class_norm()} <= 1, {omitted} <= {first}))"):
        p.use(truncation, F=1)
    cross = f"lambda k, j: {inside(r_1, r_2)}"
    with p.using("worst_error", **as_problem(m, r_1, r_2), O=cross, A=first, B=second):
        p.use(noise)


def _error(family: Family) -> Lemma:
    metric = family.metric

    @lemma(
        *_base(metric),
        *family.hypotheses,
        *_noisy(metric),
        "delta > 0",
        f"method({problem(metric.m)}, lambda k, j: {inside()}) <= T*n**(-a) + S*delta*n**w",
        name=f"error_in_{family.key}",
        note="By the triangle inequality, the method errs by at most T n⁻ᵃ + S δ nʷ.",
    )
    def script(p: Proof) -> None:
        add_errors(p, metric.m, f"truncation_in_{family.key}", f"noise_in_{metric.key}", "r", "0")

    return script


ERRORS = [*map(_truncation, FAMILIES), *map(_noise, (L2, C)), *map(_error, FAMILIES)]
