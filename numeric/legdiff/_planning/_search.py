"""Choose the cross whose bound is least."""

import heapq
import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from legdiff._cross import MAX_N, HyperbolicCross
from legdiff._errors import InputError
from legdiff._planning._problem import RecoveryProblem
from legdiff._planning._worst_case import WorstCase

# Differences of logarithms, so relative.
_N_TOLERANCE = 0.002
_GAMMA_TOLERANCE = 0.01

_GAMMA_STEPS = 16
_LARGEST_USEFUL_GAMMA = 40  # 2^40 > MAX_N, so from here on only j = 0 and j = 1 are inside


@dataclass(frozen=True)
class Candidate:
    """A cross, with the logarithms of the two parts of its bound for the unit ball."""

    cross: HyperbolicCross
    truncation: float
    noise: float

    @property
    def total(self) -> float:
        return float(np.logaddexp(self.truncation, self.noise))


def best_cross(
    problem: RecoveryProblem, log_delta: float, gamma: Fraction | None, n: int | None
) -> Candidate:
    """Of the crosses within 1% of the least bound, the one with the fewest coefficients."""
    search = _Search(WorstCase(problem), log_delta)
    gammas = _gammas(problem) if gamma is None else [gamma]
    found = [search.best_n(each) if n is None else search.bound(n, each) for each in gammas]
    good = [each for each in found if each.total <= search.least + _GAMMA_TOLERANCE]
    return min(good, key=lambda each: len(each.cross))


def _gammas(problem: RecoveryProblem) -> list[Fraction]:
    """Short decimals spread over the theorem's range, descending, and last of all 1."""
    top = float(min(problem.gamma_limit, Fraction(_LARGEST_USEFUL_GAMMA)))
    unit = 100 if top > 1.2 else 10_000
    spread = {Fraction(int(unit * x + 1e-9), unit) for x in np.geomspace(1, top, _GAMMA_STEPS + 1)}
    return sorted(filter(problem.allows, spread), reverse=True)


class _Search:
    def __init__(self, worst_case: WorstCase, log_delta: float) -> None:
        self._worst_case = worst_case
        self._log_delta = log_delta
        self.least = math.inf

    def bound(self, n: int, gamma: Fraction) -> Candidate:
        worst = self._worst_case
        cross = HyperbolicCross(n, gamma, worst.problem.order)
        candidate = Candidate(cross, worst.truncation(cross), self._log_delta + worst.noise(cross))
        self.least = min(self.least, candidate.total)
        return candidate

    def best_n(self, gamma: Fraction) -> Candidate:
        """Branch and bound, since the bound has many local minima in n.

        Truncation falls with n and noise grows, so between two crosses no bound is below the
        larger one's truncation plus the smaller one's noise.
        """
        ladder = self._ladder(gamma)
        best = min(ladder, key=lambda each: each.total)
        gaps = [_gap(low, high) for low, high in pairwise(ladder)]
        heapq.heapify(gaps)
        while gaps:
            floor, _, low, high = heapq.heappop(gaps)
            if floor > min(best.total - _N_TOLERANCE, self.least + _GAMMA_TOLERANCE):
                break
            if high.cross.n - low.cross.n > 1:
                middle = self.bound(math.isqrt(low.cross.n * high.cross.n - 1) + 1, gamma)
                best = min(best, middle, key=lambda each: each.total)
                heapq.heappush(gaps, _gap(low, middle))
                heapq.heappush(gaps, _gap(middle, high))
        return best

    def _ladder(self, gamma: Fraction) -> list[Candidate]:
        """Growing crosses, up to one whose noise alone exceeds a bound already found."""
        ladder = [self.bound(self._worst_case.problem.r, gamma)]
        while ladder[-1].noise < min(each.total for each in ladder) - _N_TOLERANCE:
            if ladder[-1].cross.n == MAX_N:
                raise InputError(
                    f"delta is so small for this class that the best n may be past the limit of "
                    f"{MAX_N:,}. Raise delta, or give n yourself."
                )
            ladder.append(self.bound(min(8 * ladder[-1].cross.n, MAX_N), gamma))
        return ladder


def _gap(low: Candidate, high: Candidate) -> tuple[float, int, Candidate, Candidate]:
    """The floor under every bound between two crosses, as an entry for the heap."""
    return float(np.logaddexp(high.truncation, low.noise)), low.cross.n, low, high
