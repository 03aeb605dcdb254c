"""The paper's three families of upper bounds, with their hypotheses and exponents as printed."""

from dataclasses import dataclass, replace

import sympy as sp

from legdiff_verify.claims.paper.notation import (
    HALF,
    METRICS,
    SameOrder,
    delta,
    gamma,
    mu_1,
    mu_2,
    n,
    p,
    r,
    s,
)


@dataclass(frozen=True)
class Family:
    """A metric and a range of s. `mirrored` exchanges the variables, for the order (0, r)."""

    key: str
    words: str
    metric: str
    s_range: tuple[sp.Basic, ...]
    lemma: str
    theorem: str
    corollary: str
    optimality: str
    closed: bool = False
    """Whether the ranges of gamma and of the second smoothness include their ends."""
    mirrored: bool = False

    def mirror(self, optimality: str) -> "Family":
        return replace(self, key=f"{self.key}-in-y", optimality=optimality, mirrored=True)

    @property
    def order(self) -> tuple[sp.Expr | int, sp.Expr | int]:
        return (0, r) if self.mirrored else (r, 0)

    @property
    def arguments(self) -> tuple[sp.Expr | int, ...]:
        """The arguments of an error or a radius."""
        return (*self.order, METRICS[self.metric])

    @property
    def along(self) -> sp.Symbol:
        return mu_2 if self.mirrored else mu_1

    @property
    def across(self) -> sp.Symbol:
        return mu_1 if self.mirrored else mu_2

    @property
    def loss(self) -> sp.Rational:
        return 3 * HALF if self.metric == "C" else HALF

    @property
    def decay(self) -> sp.Expr:
        """Truncation costs n^-decay."""
        return self.along - 2 * r + 1 / s - self.loss

    @property
    def decay_across(self) -> sp.Expr:
        """Dropping the rows past j costs j^-decay_across."""
        return self.across if self.closed else self.across + 1 / s - self.loss

    @property
    def growth(self) -> sp.Expr:
        """Noise costs delta n^growth."""
        return 2 * r - 1 / p + self.loss

    @property
    def size(self) -> sp.Expr:
        """The order of n."""
        return delta ** (-1 / (self.along - 1 / p + 1 / s))

    @property
    def accuracy(self) -> sp.Expr:
        return delta ** (self.decay / (self.along - 1 / p + 1 / s))

    @property
    def gamma_limit(self) -> sp.Expr:
        return self.decay_across / self.decay

    @property
    def smooth_along(self) -> sp.Basic:
        return self.along > 2 * r - 1 / s + self.loss

    @property
    def smooth_across(self) -> sp.Basic:
        return self.across >= self.decay if self.closed else self.across > self.along - 2 * r

    @property
    def smoothness(self) -> tuple[sp.Basic, ...]:
        return (r >= 1, *self.s_range, self.smooth_along, self.smooth_across)

    @property
    def gamma_below_limit(self) -> sp.Basic:
        return gamma <= self.gamma_limit if self.closed else gamma < self.gamma_limit

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        """Those of the lemma on truncation."""
        return (*self.smoothness, gamma >= 1, self.gamma_below_limit)

    @property
    def noisy_hypotheses(self) -> tuple[sp.Basic, ...]:
        """Those of the theorem."""
        return (*self.hypotheses, p >= 1, SameOrder(n, self.size))


L2 = Family(
    "l2", "in L2 for s ≥ 2", "L2", (s >= 2,),
    "Lemma 3.1", "Theorem 3.4", "Corollary 3.5", "Theorem 5.4",
)  # fmt: skip
L2_SMALL_S = Family(
    "l2-small-s", "in L2 for s < 2", "L2", (s >= 1, s < 2),
    "Lemma 3.2", "Theorem 3.6", "Corollary 3.7", "Theorem 5.5", closed=True,
)  # fmt: skip
C = Family(
    "c", "in C", "C", (s >= 1,),
    "Lemma 4.1", "Theorem 4.3", "Corollary 4.4", "Theorem 5.2",
)  # fmt: skip

FAMILIES = (L2, L2_SMALL_S, C)
MIRRORS = (C.mirror("Theorem 5.6"), L2.mirror("Theorem 5.7"), L2_SMALL_S.mirror("Theorem 5.8"))
NOISE_LEMMAS = {L2: "Lemma 3.3", C: "Lemma 4.2"}
