"""The errors for an order (r_1, r_2) with both parts positive. The rows are not orthogonal."""

from legdiff_verify.proofs._script import Lemma, lemma
from legdiff_verify.proofs._tactics import Proof
from legdiff_verify.proofs.scripts.phrases import (
    J,
    K,
    class_norm,
    inside,
    noise_norm,
    outside,
    series,
)
from legdiff_verify.proofs.scripts.sums import weighted
from legdiff_verify.proofs.scripts.upper import L2, C, Metric, against_weights, invert_s

_OUTSIDE, _INSIDE = outside("r_1", "r_2"), inside("r_1", "r_2")
_WITHIN = "all(lambda k, j: implies(P(k, j), k >= r_1 and j >= r_2))"


def _lemmas(metric: Metric, norm: str, factor: str, triangle: str) -> list[Lemma]:
    """`norm(k, r)` is at most `factor` k^alpha, where `factor` has {r} for the order."""
    alpha, beta = (metric.alpha.replace("r", order) for order in ("r_1", "r_2"))
    along, across = (factor.format(r=order) for order in ("r_1", "r_2"))
    base = ("integer(r_1)", "integer(r_2)", "r_1 >= 1", "r_2 >= 1", f"A >= {along}*{across}")
    weights = {"alpha": alpha, "beta": beta, "theta": 1}

    def of(indices: str, c: str) -> str:
        return series(metric.m, indices, f"{c}(k, j)", "r_1", "r_2")

    @lemma(
        *base,
        _WITHIN,
        f"{weighted('P(k, j)', '1', alpha, beta)} <= B",
        f"{of('P(k, j)', 'c')} <= A*B",
        name=f"mixed_series_in_{metric.key}",
        note="By the triangle inequality, the norm of a series is at most A times the sum of |c| "
        "times those two powers of k and j.",
    )
    def majorised(p: Proof) -> None:
        x, y = f"{norm}(k, r_1)", f"{norm}(j, r_2)"
        sizes = f"{K}**({alpha})*{J}**({beta})"
        with p.using("comparison_of_rows", v=1, **against_weights(f"{x}*{y}", sizes)):
            p.at(_WITHIN, "k", "j")
            first, second = p.use(f"{norm}_above", r="r_1"), p.use(f"{norm}_above", k="j", r="r_2")
            p.have(f"{x}*{y} <= {along}*{K}**({alpha})*{y}", first, f"{y} >= 0")
            p.have(f"{along}*{K}**({alpha})*{y} <= {along}*{across}*{sizes}", second)
            bound = p.have(f"{x}*{y} <= A*{sizes}", base[-1])
            p.have(f"abs(c(k, j))*{x}*{y} <= abs(c(k, j))*A*{sizes}", bound, "abs(c(k, j)) >= 0")
        p.use(triangle, r1="r_1", r2="r_2", B="A*B")

    rows = "(1 + u/e)**u*r_2**(-e)"

    @lemma(
        *(*base, "n > 0", "s >= 1", "u == 1 - 1/s", "a > 0", f"a <= mu_1 - ({alpha}) - u"),
        *("e > 0", f"e <= mu_2 - ({beta}) - u - gamma*a", f"T == A*(1 + u/a)**u*{rows}"),
        f"{class_norm()} <= F",
        f"{of(_OUTSIDE, 'f')} <= T*F*n**(-a)",
        name=f"mixed_truncation_in_{metric.key}",
        note="Together: truncation costs at most T ‖f‖ n⁻ᵃ.",
    )
    def truncation(p: Proof) -> None:
        invert_s(p)
        f, bound = "lambda k, j: f(k, j)", f"(1 + u/a)**u*{rows}*F*n**(-a)"
        p.use("later_rows_converge", v="u", t=f"{beta} - mu_2 + gamma*a")
        p.use("sum_outside", **weights, q="1/s", v="u", Z=rows, c=f)
        p.use(majorised.name, P=f"lambda k, j: {_OUTSIDE}", c=f, B=bound)
        p.have(f"A*{bound} == T*F*n**(-a)", f"T == A*(1 + u/a)**u*{rows}")

    noisy_rows = "(1 + v/d)**v*r_2**(-d)"

    @lemma(
        *(*base, "n > 0", "0 <= inverse_p <= 1", "v == 1 - inverse_p", f"w >= {alpha} + v"),
        *("d > 0", f"d <= gamma*w - ({beta}) - v", f"S == A*{noisy_rows}"),
        f"{noise_norm()} <= delta",
        f"{of(_INSIDE, 'xi')} <= S*delta*n**w",
        name=f"mixed_noise_in_{metric.key}",
        note="Together: noise costs at most S δ nʷ.",
    )
    def noise(p: Proof) -> None:
        xi, bound = "lambda k, j: xi(k, j)", f"{noisy_rows}*delta*n**w"
        p.use("later_rows_converge", e="d", t=f"{beta} - gamma*w")
        p.use("sum_inside", **weights, q="inverse_p", u="v", Z=noisy_rows, F="delta", c=xi)
        p.use(majorised.name, P=f"lambda k, j: {_INSIDE}", c=xi, B=bound)
        p.have(f"A*{bound} == S*delta*n**w", f"S == A*{noisy_rows}")

    return [majorised, truncation, noise]


PEAK, L2_NORM = "6**(1/2)/2**{r}/factorial({r})", "2*6**(1/2)*{r}**(1/2)/2**{r}/factorial({r})"
MIXED = [*_lemmas(L2, "l2", L2_NORM, "triangle_in_l2"), *_lemmas(C, "peak", PEAK, "triangle_in_c")]
