"""The arguments that prove the lower bounds for all r, N and choices of indices.

Each step's inequality goes to the prover under the statement's own hypotheses, and each sum or
integral to SymPy. What joins the steps is classical, and is named in the certificate.
"""

from collections.abc import Sequence

import sympy as sp

from legdiff_verify.claims._checks._inequality import prove
from legdiff_verify.claims._lower._symbols import AMPLITUDE, CLASS_NORM, Metric
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import HALF, N, c_tilde, i, k, k_i, l, m, mu_1, r, s

u = sp.Symbol("u", positive=True)
_INTEGERS = {r, N, i, k, l, m, u}


class GapError(Exception):
    """A step could not be proved."""


class Argument:
    """A proof under way: its hypotheses, and the certificate so far."""

    def __init__(self, hypotheses: Sequence[sp.Basic]) -> None:
        # The prover takes integer variables. Leaving out the others' hypotheses is always sound.
        stated = (hypothesis.xreplace({k_i: k}) for hypothesis in hypotheses)
        self._hypotheses = [h for h in stated if h.free_symbols <= _INTEGERS]
        self.lines: list[str] = []

    def prove(self, why: str, *goals: sp.Basic, given: Sequence[sp.Basic] = ()) -> None:
        """Prove the goals, under the hypotheses and what is `given`, or raise `GapError`."""
        where = [*self._hypotheses, *given]
        for goal in goals:
            if goal != sp.true and (
                goal == sp.false
                or not goal.free_symbols <= _INTEGERS
                or prove(goal, where).verdict != "proved"
            ):
                raise GapError(plain(goal))
        shown = " and ".join(plain(goal) for goal in goals if goal != sp.true)
        self.lines.append(f"{why} Proved: {shown}." if shown else why)

    def class_norm(self, constant: sp.Expr) -> sp.Expr:
        """An upper bound on the norm of f_1, if c_tilde has the form of the paper's."""
        base = sp.Wild("base", exclude=[s, mu_1])
        found = constant.match((1 + base ** (s * mu_1)) ** (-1 / s))
        if not found:
            raise GapError(plain(constant))
        self.prove("Every index k is small.", k <= found[base] * N)
        b = sp.Symbol("b", positive=True)
        at_most = CLASS_NORM.xreplace({k_i: b * N, c_tilde: constant.subs(found[base], b)})
        positive, names = sp.posify(at_most.doit())
        bound = sp.powsimp(sp.expand_power_base(positive), deep=True, combine="exp").xreplace(names)
        self.lines.append(
            f"The norm of f_1 grows with each index. With every index at N*{plain(found[base])} "
            f"it simplifies to {plain(bound)}."
        )
        return bound

    def size(self, metric: Metric) -> sp.Expr:
        """A lower bound on f_1's derivative: its value at (1, 1), or its L2 norm."""
        self.prove(
            "phi_k^(r)(1) is sqrt(k + 1/2) / (2^r r!) times the product of k - r + i for i = 1..2r."
            " The m-th lowest index is k + m - 1 or more, where k is the lowest, so each factor is"
            " at least N + m.",
            k + m - 1 + HALF >= N + m,
            k + m - 1 - r + i >= N + m,
            given=[i >= 1, m >= 1],
        )
        z = sp.Symbol("z", positive=True)
        integral = sp.factor(sp.integrate(z ** (2 * r + HALF), (z, 1, 2)))
        bound = integral * N ** (2 * r + 3 * HALF) / (2**r * sp.factorial(r))
        self.lines.append(
            "z^(2r + 1/2) increases, so its sum over z = N + 1..2N exceeds its integral from N to "
            f"2N. For the sum g of the phi_k^(r), that gives g(1) >= {plain(bound)}."
        )
        if metric == "C":
            return AMPLITUDE * sp.sqrt(3 * HALF) * bound
        self.prove("The degree of g is at most 3N.", k - r <= 3 * N)
        kernel = sp.factor(sp.summation(l + HALF, (l, 0, 3 * N)))
        self.lines.append(
            "By Cauchy-Schwarz, g(1)^2 is at most the squared L2 norm of g times the sum of "
            f"phi_l(1)^2 = l + 1/2 over l = 0..3N, which is {plain(kernel)}."
        )
        return AMPLITUDE * bound / sp.powdenest(sp.sqrt(kernel), force=True)

    def two_points(self, metric: Metric, constant: sp.Expr) -> sp.Expr:
        """A lower bound on the error of any algorithm that reads N coefficients."""
        self.prove(
            "An algorithm reads at most N coefficients, which leaves N of those with j = 1 and "
            "N + r <= k <= 3N + r unread. Take them as the indices of f_1.",
            sp.Ge(sp.Add(3 * N + r - (N + r) + 1, -N, evaluate=False), N),
        )
        if self.class_norm(constant) != 1:
            raise GapError("the norm of f_1")
        self.lines.append(
            "So f_1 and the constant f_2 = c_tilde phi_0 phi_0 are in the class, and give the "
            "algorithm the same data. By the triangle inequality its error on one of them is at "
            "least half of f_1's derivative."
        )
        return self.size(metric) / 2

    def at_least(self, bound: sp.Expr, target: sp.Expr) -> None:
        """Prove bound >= target, where their ratio is rational in r, N and 2^r."""
        step = sp.Ge(2 * (r + 1), r + 2, evaluate=False)
        self.prove("Write u for 2^r. By induction from r = 1, u >= r + 1.", r >= 1, step)
        ratio = sp.combsimp(sp.powsimp(bound / target))
        ratio = sp.factor(ratio.replace(_is_power_of_two, _in_terms_of_u))
        self.prove("Divide this bound by the claimed one.", ratio >= 1, given=[u >= r + 1])

    def nested_sum(self, target: sp.Expr) -> None:
        """Prove B(k, l, r) >= target, where the target is a power of one term."""
        term = sp.Wild("term")
        scaled = sp.powsimp(target * 4 ** (r - 1) * sp.factorial(r - 1))
        found = scaled.match(term ** (2 * r - 2))
        if not found:
            raise GapError(plain(target))
        self.prove(
            "Where k = l + r + 2m, B (r - 1)! is the product of (m + i) (l + m + 1/2 + i) for "
            "i = 1..r - 1. Each bracket is at least half of the term that is raised to a power.",
            sp.Eq(k, l + r + 2 * m),
            m >= 0,
            found[term] >= 0,
            2 * (m + i) >= found[term],
            2 * (l + m + HALF + i) >= found[term],
            given=[i >= 1],
        )


def _is_power_of_two(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.base.is_Rational and node.exp.has(r))


def _in_terms_of_u(power: sp.Pow) -> sp.Expr:
    constant, slope = power.exp.expand().as_independent(r, as_Add=True)
    return power.base**constant * u ** (sp.log(power.base, 2) * slope / r)
