"""The scripts that conclude the claims, by id. The statements come from the claims themselves."""

from functools import partial

from legdiff_verify.proofs._logarithms import powers
from legdiff_verify.proofs._script import Script
from legdiff_verify.proofs._tactics import Proof
from legdiff_verify.proofs.scripts.balance import ACCURACY, SIZE, L
from legdiff_verify.proofs.scripts.lower import KAPPA
from legdiff_verify.proofs.scripts.mixed import L2_NORM, PEAK
from legdiff_verify.proofs.scripts.phrases import as_problem, inside, problem
from legdiff_verify.proofs.scripts.upper import (
    FAMILIES,
    IN_L2_SMALL_S,
    L2,
    C,
    Family,
    Metric,
    add_errors,
    invert_s,
)

_C = "T*c_1**(-a) + S*c_2**w"


def _begin(p: Proof) -> None:
    invert_s(p)
    p.admit()


def _room(family: Family, across: str) -> str:
    """gamma a must stay below this."""
    return f"({across} - {family.metric.beta} - ({family.v or 0}))"


def _admit_gamma(p: Proof, family: Family, across: str = "mu_2") -> None:
    room, sign = _room(family, across), "<" if family.v else "<="
    limit = p.have(f"gamma {sign} {room}/a", "u == 1 - 1/s")
    p.have(f"gamma*a {sign} {room}", limit, p.use("logarithm", x="a"))
    _sign_base(p, family, "e")


def _sign_base(p: Proof, family: Family, margin: str) -> None:
    """The power in the constant of truncation has a positive base."""
    if family.v:
        p.have(f"({family.v})/{margin} >= 0", f"{family.v} >= 0")
    p.admit()


def _truncation(family: Family, p: Proof) -> None:
    _begin(p)
    _admit_gamma(p, family)
    p.use(f"truncation_in_{family.key}", F="norm_f")


def _truncation_in_ball(p: Proof) -> None:
    _truncation(IN_L2_SMALL_S, p)
    powers(p, "T*norm_f*n**(-a) <= T*norm_f**(s/2)*n**(-a)", ("norm_f <= 1", "1 - s/2"))


def _noise(metric: Metric, p: Proof) -> None:
    p.admit()
    p.use(f"noise_in_{metric.key}")


def _accuracy(family: Family, p: Proof) -> None:
    _begin(p)
    _admit_gamma(p, family)
    p.use(f"error_in_{family.key}")
    p.use("balance")
    p.have(f"({_C})*{ACCURACY} == c*{ACCURACY}", f"c == {_C}")


def _cost(family: Family, p: Proof) -> None:
    _accuracy(family, p)
    thin, full = p.cases()
    with p.showing(thin):
        p.use("first_row")
        p.use("thin_cross")
    with p.showing(full):
        p.admit()
        p.use("columns")
        p.use("full_cross", X="n")
        p.use("ln_from_two", x="n")
        p.have(f"c_2*{SIZE} <= c_2*{SIZE}*{L}", "c_2 > 0", f"{L} >= 1")
        p.use("logarithms_agree", x="n")
        for factor in ("c_1/lambda_2", "c_2*lambda_1"):
            p.have(f"{factor}*{SIZE}*{L} > 0", f"{factor} > 0", f"{L} >= 1")
        powers(
            p, f"c_1/lambda_2*{SIZE}*{L} <= n*ln(n)", f"c_1*{SIZE} <= n", f"{L} <= lambda_2*ln(n)"
        )
        powers(
            p, f"n*ln(n) <= c_2*lambda_1*{SIZE}*{L}", f"n <= c_2*{SIZE}", f"ln(n) <= lambda_1*{L}"
        )


def _mixed(metric: Metric, factor: str, p: Proof) -> None:
    _begin(p)
    product = f"{factor.format(r='r_1')}*{factor.format(r='r_2')}"
    p.have(f"A >= {product}", p.use("logarithm", x=6))
    truncation, noise = f"mixed_truncation_in_{metric.key}", f"mixed_noise_in_{metric.key}"
    add_errors(p, metric.m, truncation, noise, "r_1", "r_2")


def _lower_bound(metric: Metric, p: Proof) -> None:
    _begin(p)
    p.use("maximum", x=4, y="3 + r/N")
    p.have("M*N >= 3*N + r", "M >= 3 + r/N", p.use("logarithm", x="N"), "N > 0")
    p.admit()
    p.use(f"radius_in_{metric.key}")
    p.use("reciprocal", x="s")
    whole = "(1 + M**(s*mu_1))"
    powers(
        p,
        "c_tilde <= M**(-mu_1)",
        f"c_tilde == {whole}**(-1/s)",
        (f"M**(s*mu_1) <= {whole}", "1/s"),
        equations="s*(1/s) == 1",
    )
    constant, definition = {
        1: ("c_bar/2", "c_bar == 6**(1/2)/2*c_tilde/2**r/factorial(r)"),
        0: ("c_double_bar", f"c_double_bar == c_tilde*{KAPPA[0]}"),
    }[metric.m]
    goal = f"{constant}*N**(-a) <= {KAPPA[metric.m]}*M**(-mu_1)*N**(-a)"
    powers(p, goal, definition, "c_tilde <= M**(-mu_1)")


class _Oriented:
    """The lemmas are on the order (r, 0). For (0, r), x and y are exchanged before and after."""

    def __init__(self, p: Proof, family: Family, mirrored: bool) -> None:
        self.p, self.family, self.mirrored, self.m = p, family, mirrored, family.metric.m
        self.along, self.across = ("mu_2", "mu_1") if mirrored else ("mu_1", "mu_2")
        self.mu = {"mu_1": self.along, "mu_2": self.across}
        self.problem = as_problem(self.m) | {"mu1": self.along, "mu2": self.across}
        self.radius = f"radius({problem(self.m, *(('0', 'r') if mirrored else ('r', '0')))}, N)"

    def radius_below(self) -> None:
        p, key = self.p, self.family.metric.key
        p.have("(3 + r)*N >= 3*N + r", "r >= 1", "N >= 1")
        p.use(f"radius_in_{key}", **self.mu, M="3 + r")
        kappa = "6**(1/2)/4/2**r/factorial(r)" if self.m else KAPPA[0]
        rest = f"(3 + r)**(-{self.along})"
        powers(p, f"c_3*N**(-a) <= {KAPPA[self.m]}*{rest}*N**(-a)", f"c_3 == {kappa}*{rest}")
        with p.showing(f"{self.radius} >= c_3*N**(-a)"):
            if self.mirrored:
                self._exchange(1, as_problem(self.m, "0", "r"), B="E")

    def radius_above(self, y: str, k: str, z: str, gamma: str, t: str, e: str) -> None:
        """By the cross of size y/k, whose number of indices must be in scope."""
        p, bound = self.p, f"c_4*({y})**(-a)"
        p.use(f"error_in_{self.family.key}", **self.mu, n=f"{y}/({k})", gamma=gamma, T=t, e=e)
        p.use("smaller_cross", Y=y, K=k, Z=z, T=t)
        constant = f"{t}*({k})**a + S*({z})**b"
        p.have(f"({constant})*({y})**(-a) == {bound}", f"c_4 == {constant}")
        cross = f"lambda k, j: {inside(gamma=gamma, n=f'{y}/({k})')}"
        p.use("radius_above", **self.problem, O=cross, B=bound)
        if self.mirrored:
            self._exchange(1, self.problem, B=bound)

    def method(self, count: str) -> None:
        """Its error, and its number of indices, which must be in scope for (r, 0)."""
        self.p.use(f"error_in_{self.family.key}", **self.mu)
        self.p.use("balance")
        if self.mirrored:
            cross = f"lambda k, j: {inside()}"
            self._exchange(0, self.problem, O=cross, B=f"({_C})*{ACCURACY}")
            self.p.use("tonelli", P=cross, f="lambda k, j: 1", B=count)

    def _exchange(self, index: int, names: dict[str, str], **given: str) -> None:
        p = self.p
        p.detach(p.step("part", p.instance("symmetry", **names, **given), index=index))


def _part_a(family: Family, mirrored: bool, p: Proof) -> None:
    _begin(p)
    this, middle = _Oriented(p, family, mirrored), "(1 + e_0**1/a)"
    _sign_base(p, family, "e_0")
    this.radius_below()
    a_is, e_is = p.use("logarithm", x="a"), p.use("logarithm", x="e_0")
    p.have(f"{middle}*a == a + e_0", a_is, e_is)
    p.use("thin_cross", n="N/K", gamma=middle)
    p.have(f"2 + 1/({middle} - 1) == K", a_is)
    p.have(f"N/K*(2 + 1/({middle} - 1)) <= N/K*K", f"2 + 1/({middle} - 1) == K")
    p.have("N/K*K <= N", p.use("reciprocal", x="K"))
    this.radius_above("N", "K", "c_2", middle, "T_0" if family.v else "T", "e_0")
    powers(p, f"c_2**(-a)*{ACCURACY} <= N**(-a)", (f"N <= c_2*{SIZE}", "a"))
    powers(p, f"N**(-a) <= c_1**(-a)*{ACCURACY}", (f"c_1*{SIZE} <= N", "a"))
    with p.showing(p.cases()[0]):
        p.admit()
        _admit_gamma(p, family, this.across)
        p.use("thin_cross")
        this.method("n*(2 + 1/(gamma - 1))")


def _part_b(family: Family, mirrored: bool, p: Proof) -> None:
    _begin(p)
    this, y = _Oriented(p, family, mirrored), "N/ln(N)"
    _sign_base(p, family, "e")
    this.radius_below()
    p.use("ln_from_two", x="N")
    p.have(f"c_1*{SIZE} <= c_1*{SIZE}*{L}", "c_1 > 0", f"{L} >= 1")
    p.use("logarithms_agree", x="N")
    few, many = f"c_1*{SIZE}*{L} <= N", f"N <= c_2*{SIZE}*{L}"
    powers(p, f"{y} <= c_2*lambda_2*{SIZE}", many, f"{L} <= lambda_2*ln(N)")
    powers(p, f"{y}/5 <= N", "1 <= 5*ln(N)")
    p.use("full_cross", n=f"{y}/5", gamma=1, X="N")
    powers(p, f"{y}*ln(N) <= N")
    this.radius_above(y, "5", "c_2*lambda_2", "1", "T", "e")
    hints = "c_5 == c_3*c_2**(-a)", (many, "a")
    powers(p, f"c_5*{ACCURACY}*{L}**(-a) <= c_3*N**(-a)", *hints)
    definition = "c_6 == c_4*(lambda_1/c_1)**a"
    powers(
        p,
        f"c_4*({y})**(-a) <= c_6*{ACCURACY}",
        definition,
        (few, "a"),
        (f"ln(N) <= lambda_1*{L}", "a"),
    )
    with p.showing(p.cases()[0]):
        p.admit()
        p.have("gamma*a == a", "gamma == 1")
        p.use("full_cross", X="n + 2")
        this.method("5*n*ln(n + 2)")


SCRIPTS: dict[str, Script] = {}
for _metric, _factor in ((L2, L2_NORM), (C, PEAK)):
    SCRIPTS[f"noise-{_metric.key}"] = partial(_noise, _metric)
    SCRIPTS[f"mixed-order-{_metric.key}"] = partial(_mixed, _metric, _factor)
    SCRIPTS[f"lower-bound-in-{_metric.key}-mended"] = partial(_lower_bound, _metric)
for _family in FAMILIES:
    _key, _mended = _family.key.replace("_", "-"), "" if _family.v else "-mended"
    SCRIPTS[f"truncation-{_key}{_mended}"] = partial(_truncation, _family)
    SCRIPTS[f"accuracy-{_key}"] = partial(_accuracy, _family)
    SCRIPTS[f"cost-{_key}"] = partial(_cost, _family)
    for _axis in ("", "-in-y"):
        SCRIPTS[f"optimality-{_key}{_axis}-a{_mended}"] = partial(_part_a, _family, bool(_axis))
        SCRIPTS[f"optimality-{_key}{_axis}-b"] = partial(_part_b, _family, bool(_axis))
SCRIPTS["truncation-l2-small-s"] = _truncation_in_ball
