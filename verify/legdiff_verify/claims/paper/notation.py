"""Every symbol of the statements, with how it is written and what it means.

A symbol carries no assumption but that it is an integer. Signs and ranges are hypotheses, which
each statement must give and each check must read.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar

import sympy as sp

HALF = sp.S.Half

r, n, N, i, j, k, l, m = sp.symbols("r n N i j k l m", integer=True)
x, mu_1, mu_2, s, p, gamma, delta, c = sp.symbols("x mu_1 mu_2 s p gamma delta c")
norm = sp.Symbol("norm_f")
METRICS = {"C": sp.Symbol("C"), "L2": sp.Symbol("L_2")}
EULER = sp.Symbol("Euler")  # SymPy's own prints as the cross's gamma

# The theorems' exponents and constants. Each statement defines those that it uses.
r_1, r_2 = sp.symbols("r_1 r_2", integer=True)
a, a_1, a_2, b, d, e, e_0, u, v, w, w_1, w_2 = sp.symbols("a a_1 a_2 b d e e_0 u v w w_1 w_2")
A, K, M, S, T, T_0, lambda_1, lambda_2 = sp.symbols("A K M S T T_0 lambda_1 lambda_2")
c_1, c_2, c_3, c_4, c_5, c_6 = sp.symbols("c_1:7")

# Legendre polynomials.
P, phi = sp.Function("legendre_P"), sp.Function("legendre_phi")
B, supnorm, l2norm, least_c = map(sp.Function, ("B", "supnorm", "l2norm", "least_c"))

# Each takes the two orders of the derivative and, but for `card`, the metric.
truncation_error = sp.Function("truncation_error")
noise_error = sp.Function("noise_error")
method_error = sp.Function("method_error")
radius = sp.Function("minimal_radius")
card = sp.Function("card_Gamma")

# The auxiliary function f_1 of Section 5, whose indices are k[1], ..., k[N].
k_i = sp.IndexedBase("k")[i]
c_tilde, c_bar, c_double_bar = sp.symbols("c_tilde c_bar c_double_bar")
f1_at_corner, f1_in_l2 = sp.symbols("f1_r_at_corner f1_r_L2")
kappa = sp.Function("kappa")

# Section 6.
sigma, mu = sp.symbols("sigma mu")
ours, printed, lowest, highest = sp.symbols("E_ours E_printed E_lowest E_highest")
norm_F, norm_derivative, norm_xi = sp.symbols("norm_F norm_F_20 norm_xi")

# legdiff's own code.
computed, exact, tolerance = sp.symbols("computed exact tolerance")


class Chain(sp.logic.boolalg.Boolean):  # type: ignore[misc]
    """Positive quantities compared up to constants that do not depend on n, N or delta."""

    text: ClassVar[str]
    latex: ClassVar[str]

    def _sympystr(self, printer: Any) -> str:
        return f" {self.text} ".join(map(printer._print, self.args))

    def _latex(self, printer: Any) -> str:
        return f" {self.latex} ".join(map(printer._print, self.args))


class AtMostOrder(Chain):
    """Each is at most a constant times the next."""

    text, latex = "⪯", r"\preceq"


class SameOrder(Chain):
    """Each is at most a constant times any other."""

    text, latex = "≍", r"\asymp"


class Together(Chain):
    """All of these hold. Unlike `And`, it keeps the paper's order."""

    text, latex = "and", r"\quad \text{and} \quad"

    def _latex(self, printer: Any) -> str:
        """a ≤ b and b ≤ c are joined. A part with its own conditions has its own line."""
        latex = printer._print(self.args[0])
        for before, part in pairwise(self.args):
            if before.func == part.func == sp.LessThan and before.rhs == part.lhs:
                latex += rf" \leq {printer._print(part.rhs)}"
            elif Provided in (before.func, part.func):
                latex += rf" \\ \text{{and}} \ {printer._print(part)}"
            else:
                latex += f" {self.latex} {printer._print(part)}"
        return str(latex)


class Provided(sp.logic.boolalg.Boolean):  # type: ignore[misc]
    """The first holds wherever all the others do."""

    def _sympystr(self, printer: Any) -> str:
        conclusion, *conditions = map(printer._print, self.args)
        return f"({conclusion} for {', '.join(conditions)})"

    def _latex(self, printer: Any) -> str:
        conclusion, *conditions = map(printer._print, self.args)
        listed = r", \quad ".join(conditions)
        return rf"\text{{if}} \ {listed}, \quad \text{{then}} \ {conclusion}"


@dataclass(frozen=True)
class Notation:
    """`latex` has #1, #2 for a function's arguments, and `arguments` names them for the reader."""

    latex: str
    meaning: str = ""
    arguments: Sequence[str] = ()

    def filled(self, arguments: Sequence[str]) -> str:
        return re.sub(r"#(\d)", lambda slot: arguments[int(slot[1]) - 1], self.latex)

    @property
    def sample(self) -> str:
        return self.filled(self.arguments)


_METHOD = r"\mathcal{D}_{n,\gamma}^{(#1,#2)}"
NOTATION: Mapping[str, Notation] = {
    "r": Notation("r", "The order of the derivative."),
    "n": Notation("n", "The size of the hyperbolic cross: the indices with r ≤ k ≤ n, k j^γ ≤ n."),
    "gamma": Notation(r"\gamma", "The shape of the cross. A larger γ keeps fewer j."),
    "mu_1": Notation(r"\mu_1", "The class's smoothness in x."),
    "mu_2": Notation(r"\mu_2", "The class's smoothness in y."),
    "s": Notation("s", "The exponent of the class's norm."),
    "delta": Notation(r"\delta", "The noise level: a bound on the errors in the coefficients."),
    "p": Notation("p", "The exponent of the norm in which that noise is measured. It may be ∞."),
    "N": Notation("N", "The number of coefficients that an algorithm may read."),
    "a": Notation("a", "The rate of truncation: its error falls as n⁻ᵃ."),
    "w": Notation("w", "The rate at which noise grows: its error is of the order δ nʷ."),
    "b": Notation("b", "The sum a + w. The best n is of the order δ^(−1/b)."),
    "e": Notation("e", "How far γ is below its limit, times a. It is not Euler's number."),
    "A": Notation("A", "The constant in the bound on the norms of the series' terms."),
    "T": Notation("T", "The constant of truncation."),
    "S": Notation("S", "The constant of the noise."),
    "c_1": Notation("c_1", "With c₂, any positive constants that make an order sign explicit."),
    "B": Notation(
        "B(#1, #2, #3)",
        "The nested sum in Müller's formula applied r times, which the paper writes without l.",
        ("k", "l", "r"),
    ),
    "legendre_P": Notation("P_{#1}(#2)", "The Legendre polynomial, 1 at x = 1.", ("k", "x")),
    "legendre_phi": Notation(
        r"\varphi_{#1}^{(#2)}(#3)",
        "The r-th derivative of the orthonormal polynomial, which is sqrt(k + 1/2) times P.",
        ("k", "r", "x"),
    ),
    "least_c": Notation("c_{#1}", "The least constant in (3.9) for the order r.", ("r",)),
    "supnorm": Notation(
        r"\|\varphi_{#1}^{(#2)}\|_C", "The largest absolute value on [-1, 1].", ("k", "r")
    ),
    "l2norm": Notation(r"\|\varphi_{#1}^{(#2)}\|_{L_2}", "The L2 norm on [-1, 1].", ("k", "r")),
    "norm_f": Notation(
        r"\|f\|_{s,\mu}",
        "The l_s norm of the coefficients of f, each times max(1, k)^μ₁ max(1, j)^μ₂. "
        "The class is its unit ball.",
    ),
    "truncation_error": Notation(
        rf"\|f^{{(#1,#2)}} - {_METHOD} f\|_{{#3}}",
        "The method's error on exact coefficients. A check takes the worst f of the given norm.",
        ("r", "0", "X"),
    ),
    "noise_error": Notation(
        rf"\|{_METHOD} (f - f^{{\delta}})\|_{{#3}}",
        "The error due to noise of l_p norm δ in the coefficients. A check takes the worst noise.",
        ("r", "0", "X"),
    ),
    "method_error": Notation(
        rf"\varepsilon_{{\delta}}({_METHOD}, #3)",
        "The method's worst error, over the class and over all noise of l_p norm at most δ.",
        ("r", "0", "X"),
    ),
    "minimal_radius": Notation(
        r"R_{N,\delta}^{(#1,#2)}(#3)",
        "The minimal radius: the least worst error of any algorithm that reads N coefficients.",
        ("r", "0", "X"),
    ),
    "card_Gamma": Notation(
        r"\mathrm{card}\,\Gamma_{n,\gamma}^{(#1,#2)}",
        "The number of indices in the hyperbolic cross.",
        ("r", "0"),
    ),
    "Euler": Notation(r"\gamma_{E}", "Euler's constant, 0.5772…"),
    "harmonic": Notation("H_{#1}", "The harmonic number 1 + 1/2 + … + 1/m.", ("m",)),
    "f1_r_at_corner": Notation(
        "f_1^{(r,0)}(1,1)",
        "The derivative of Section 5's auxiliary function at the corner. That function is c̃ times "
        "φ₀(x) φ₀(y) + N^(−μ₁−1/s) φ₁(y) Σ φ_k(x), summed over N different k from N + r to 3N + r.",
    ),
    "f1_r_L2": Notation(r"\|f_1^{(r,0)}\|_{L_2}"),
    "c_tilde": Notation(
        r"\tilde{c}", "The factor that is to put the auxiliary function in the class."
    ),
    "kappa": Notation(
        r"\kappa(#1)",
        "The limit, as N grows, of ‖Σ φ_k^(r)‖ / N^(2r+1/2) in L2, summed over the lowest indices.",
        ("r",),
    ),
    "c_bar": Notation(r"\bar{c}", "The constant of the lower bound in C."),
    "c_double_bar": Notation(r"\bar{\bar{c}}", "The constant of the lower bound in L2."),
    "E_ours": Notation(
        r"E_{\text{ours}}", "An error of the recovered derivative, as we compute it."
    ),
    "E_printed": Notation(r"E_{\text{printed}}", "The same error, as the paper prints it."),
    "E_lowest": Notation(r"E_{\text{lowest}}"),
    "E_highest": Notation(r"E_{\text{highest}}"),
    "norm_F": Notation(r"\|F\|_{s,\mu}"),
    "norm_F_20": Notation(r"\|F^{(2,0)}\|_{L_2}"),
    "norm_xi": Notation(r"\|\xi\|_{\ell_p}", "The size of the errors in the coefficients."),
    "sigma": Notation(r"\sigma", "The standard deviation of the noise added to each coefficient."),
}
"""By the name of the symbol or function, in the order of the report's glossary."""
