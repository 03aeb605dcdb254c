"""A problem in the paper's terms, and the hypotheses that its theorems put on it."""

import math
import numbers
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from legdiff import _checks
from legdiff._errors import InputError
from legdiff._planning._digits import plain
from legdiff._planning._sums import Metric
from legdiff._types import Order

MAX_ORDER = 50
MAX_EXPONENT = 10**6
"""The limit on mu and on gamma."""

_HALF = Fraction(1, 2)


@dataclass(frozen=True)
class RecoveryProblem:
    """Recover one derivative over a class, from noisy coefficients. All of it is exact."""

    order: Order
    mu: tuple[Fraction, Fraction]
    inverse_s: Fraction
    inverse_p: Fraction
    metric: Metric

    @classmethod
    def checked(cls, order: Any, mu: Any, s: Any, p: Any, metric: Any) -> "RecoveryProblem":
        """The problem that the arguments describe, if one of the theorems covers it."""
        problem = cls(_order(order), _mu(mu), _inverse(s, "s"), _inverse(p, "p"), _metric(metric))
        if not problem.inverse_s:
            raise InputError("The class is defined for 1 <= s < inf, and s is inf.")
        if problem.mixed:
            problem._require_smoothness_in_both()
        else:
            problem._require_smoothness()
        return problem

    @property
    def mixed(self) -> bool:
        """Whether both variables are differentiated, which the paper does not treat."""
        return min(self.order) > 0

    @property
    def decays(self) -> tuple[Fraction, Fraction]:
        """The powers a1 and a2 with which truncation falls, on an axis that is differentiated."""
        first, second = (
            mu - 2 * r + self.inverse_s - self._metric_shift
            for mu, r in zip(self.mu, self.order, strict=True)
        )
        return first, second

    @property
    def growths(self) -> tuple[Fraction, Fraction]:
        """The powers w1 and w2 with which noise grows, on an axis that is differentiated."""
        first, second = (2 * r + self._metric_shift - self.inverse_p for r in self.order)
        return first, second

    @property
    def rate(self) -> Fraction:
        """With the best n, the whole error falls as delta^rate: the slower of the axes' rates."""
        axes = zip(self.order, self.decays, self.growths, strict=True)
        return min(a / (a + w) for r, a, w in axes if r)

    # From here to `allows`, all is for the paper's orders, (r, 0) and (0, r).

    @property
    def axis(self) -> int:
        """The variable that is differentiated."""
        return int(self.order[0] == 0)

    @property
    def r(self) -> int:
        return max(self.order)

    @property
    def mu_along(self) -> Fraction:
        """The smoothness in the variable that is differentiated."""
        return self.mu[self.axis]

    @property
    def mu_across(self) -> Fraction:
        return self.mu[1 - self.axis]

    @property
    def decay(self) -> Fraction:
        """The error of truncation falls as n^-decay."""
        return self.decays[self.axis]

    @property
    def gamma_limit(self) -> Fraction:
        """The upper end of gamma's range."""
        gain = 0 if self._small_s else self.inverse_s - self._metric_shift
        return (self.mu_across + gain) / self.decay

    @property
    def theorem(self) -> str:
        """The paper's upper bound for this metric and s."""
        name = "4.3" if self.metric == "C" else "3.6" if self._small_s else "3.4"
        return f"Theorem {name}" + (", with x and y exchanged," if self.axis else "")

    def allows(self, gamma: Fraction) -> bool:
        """Whether gamma is in the theorem's range, which is closed in L2 for s < 2."""
        return 1 <= gamma <= self.gamma_limit if self._small_s else 1 <= gamma < self.gamma_limit

    def checked_gamma(self, value: Any) -> Fraction:
        """The user's gamma, if the theorem allows it. A mixed order has a bound for any."""
        gamma = _exponent(value, "gamma")
        if self.mixed:
            if gamma * MAX_EXPONENT < 1:
                raise InputError(
                    f"gamma must be at least 1/{MAX_EXPONENT:,}, and is {plain(gamma)}."
                )
        elif gamma < 1:
            raise InputError(f"{self.theorem} needs gamma >= 1, and gamma is {plain(gamma)}.")
        elif not self.allows(gamma):
            along, across = self._names
            top = f"<= {across}" if self._small_s else f"< ({across} + 1/s - {self._metric_shift})"
            raise InputError(
                f"{self.theorem} needs gamma {top} / ({along} - 2r + 1/s - {self._metric_shift}) = "
                f"{plain(self.gamma_limit)}, and gamma is {plain(gamma)}. "
                "Lower gamma, or leave it to be chosen."
            )
        # A plan reports gamma as a float, so it is that float's cross that must be bounded.
        return _checks.exact(float(gamma), "gamma")

    @property
    def _names(self) -> tuple[str, str]:
        return ("mu2", "mu1") if self.axis else ("mu1", "mu2")

    @property
    def _metric_shift(self) -> Fraction:
        return 3 * _HALF if self.metric == "C" else _HALF

    @property
    def _small_s(self) -> bool:
        return self.metric == "L2" and self.inverse_s > _HALF

    def _advice(self, axis: int) -> str:
        advice = "Lower the order" if self.order[axis] > 1 else "A smoother class is needed"
        in_l2 = all(a > -1 for r, a in zip(self.order, self.decays, strict=True) if r)
        return advice + (", or use the metric L2." if self.metric == "C" and in_l2 else ".")

    def _require_smoothness_in_both(self) -> None:
        for axis, (mu, decay) in enumerate(zip(self.mu, self.decays, strict=True)):
            if decay <= 0:
                i = axis + 1
                raise InputError(
                    f"The order (r1, r2) = {self.order} needs mu{i} > 2 r{i} - 1/s + "
                    f"{self._metric_shift} = {plain(mu - decay)} in {self.metric}, and mu{i} is "
                    f"{plain(mu)}. {self._advice(axis)}"
                )

    def _require_smoothness(self) -> None:
        along, across = self._names
        if self.decay <= 0:
            raise InputError(
                f"{self.theorem} needs {along} > 2r - 1/s + {self._metric_shift} = "
                f"{plain(self.mu_along - self.decay)}, and {along} is {plain(self.mu_along)}. "
                + self._advice(self.axis)
            )
        if not self.allows(Fraction(1)):
            condition, least = f"> {along} - 2r", self.mu_along - 2 * self.r
            if self._small_s:
                condition, least = f">= {along} - 2r + 1/s - 1/2", self.decay
            raise InputError(
                f"{self.theorem} needs {across} {condition} = {plain(least)}, and {across} is "
                f"{plain(self.mu_across)}. A class with a lower {along} contains this one: "
                "try that."
            )


def _order(value: Any) -> Order:
    order = _checks.order(value)
    if not max(order):
        raise InputError(
            "The theorems need r >= 1 derivatives in x, in y or in both, and the order is (0, 0). "
            "For the function itself there is no bound: choose n and gamma yourself."
        )
    _checks.integer(max(order), "The order", most=MAX_ORDER)
    return order


def _exponent(value: Any, name: str) -> Fraction:
    exponent = _checks.exact(value, name)
    if exponent > MAX_EXPONENT:
        raise InputError(f"{name} is {plain(exponent)}, past the limit of {MAX_EXPONENT:,}.")
    return exponent


def _mu(value: Any) -> tuple[Fraction, Fraction]:
    first, second = _checks.one_or_pair(value, "mu")
    return _exponent(first, "mu1"), _exponent(second, "mu2")


def _inverse(value: Any, name: str) -> Fraction:
    if isinstance(value, numbers.Real | str) and value in (math.inf, "inf"):
        return Fraction(0)
    exponent = _checks.exact(value, name)
    if exponent < 1:
        raise InputError(f"The theorems need {name} >= 1, and {name} is {plain(exponent)}.")
    return 1 / exponent


def _metric(value: Any) -> Metric:
    match str(value).upper():
        case "C":
            return "C"
        case "L2":
            return "L2"
    raise InputError(f"The metric must be C (the maximum error) or L2, not {value!r}.")
