"""Choose the cross whose bound is least."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from legdiff._cross import MAX_N, HyperbolicCross, least_n
from legdiff._errors import InputError
from legdiff._planning._digits import plain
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
    search = _Search(WorstCase(problem), log_delta, n)
    if gamma is not None:
        search.include([gamma])
        if not search.found:
            raise _empty(problem, gamma, n)
    elif problem.mixed:
        _scan_mixed(problem, search)
    else:
        top = float(min(problem.gamma_limit, Fraction(_LARGEST_USEFUL_GAMMA)))
        search.include(filter(problem.allows, _spread(top, 1, _GAMMA_STEPS)))
    good = [
        each
        for shape, each in search.found.items()
        if each.total <= search.least + _GAMMA_TOLERANCE and shape not in search.past_limit
    ]
    if not good:
        raise InputError(
            f"delta is so small for this class that the best n may be past the limit of "
            f"{MAX_N:,}. Raise delta, or give n yourself."
        )
    return min(good, key=lambda each: len(each.cross))


def _scan_mixed(problem: RecoveryProblem, search: "_Search") -> None:
    """Try the gammas that have the best rate, then all others, then those around the best so far.

    The best rate holds between w2/w1 and a2/a1, but at a given delta a gamma outside may be better.
    """
    widest = _LARGEST_USEFUL_GAMMA
    start, stop = (
        float(min(max(y / x, Fraction(1, widest)), Fraction(widest)))
        for x, y in (problem.growths, problem.decays)
    )
    search.include(_spread(start, stop, _GAMMA_STEPS // 2))
    search.include([*_spread(1, widest, _GAMMA_STEPS), *_spread(1, 1 / widest, _GAMMA_STEPS)])
    best = float(min(search.found, key=lambda shape: search.found[shape].total))
    step = widest ** (1 / _GAMMA_STEPS)
    search.include(_spread(best / step, best * step, _GAMMA_STEPS))


def _spread(start: float, stop: float, steps: int) -> list[Fraction]:
    """Gammas in geometric progression, as short decimals or, below 1, their reciprocals."""
    unit = 100 if max(start / stop, stop / start) > 1.2 else 10_000
    return [
        Fraction(int(unit * max(x, 1 / x) + 1e-9), unit) ** (1 if x >= 1 else -1)
        for x in np.geomspace(start, stop, steps + 1).tolist()
    ]


def _empty(problem: RecoveryProblem, gamma: Fraction, n: int | None) -> InputError:
    least = least_n(gamma, problem.order)
    return InputError(
        f"With gamma = {plain(gamma)}, the cross has no index for order {problem.order} "
        + (f"at any n up to the limit of {MAX_N:,}" if least > MAX_N else f"below n = {least:,}")
        + (". " if n is None else f", and n is {n:,}. ")
        + "Bring gamma nearer to 1, or leave it to be chosen."
    )


class _Search:
    """The best cross for each gamma that was tried, at the given n if there is one."""

    def __init__(self, worst_case: WorstCase, log_delta: float, n: int | None) -> None:
        self._worst_case, self._log_delta, self._n = worst_case, log_delta, n
        self.least = math.inf
        self.found: dict[Fraction, Candidate] = {}
        self.past_limit: set[Fraction] = set()
        """The gammas whose best n may be larger than any cross can have."""

    def include(self, gammas: Iterable[Fraction]) -> None:
        """Try each new gamma that has a cross."""
        n = self._n
        for gamma in gammas:
            least = least_n(gamma, self._worst_case.problem.order)
            if gamma not in self.found and least <= (n or MAX_N):
                self.found[gamma] = self.bound(n, gamma) if n else self.best_n(gamma, least)

    def bound(self, n: int, gamma: Fraction) -> Candidate:
        worst = self._worst_case
        cross = HyperbolicCross(n, gamma, worst.problem.order)
        candidate = Candidate(cross, worst.truncation(cross), self._log_delta + worst.noise(cross))
        self.least = min(self.least, candidate.total)
        return candidate

    def best_n(self, gamma: Fraction, least: int) -> Candidate:
        """Branch and bound, since the bound has many local minima in n.

        Truncation falls with n and noise grows, so between two crosses no bound is below the
        larger one's truncation plus the smaller one's noise.
        """
        ladder = self._ladder(gamma, least)
        best = min(ladder, key=lambda each: each.total)
        gaps = [_gap(low, high) for low, high in pairwise(ladder)]
        heapq.heapify(gaps)
        while gaps:
            floor, _, low, high = heapq.heappop(gaps)
            if floor > self._worth(best):
                break
            if high.cross.n - low.cross.n > 1:
                middle = self.bound(math.isqrt(low.cross.n * high.cross.n - 1) + 1, gamma)
                best = min(best, middle, key=lambda each: each.total)
                heapq.heappush(gaps, _gap(low, middle))
                heapq.heappush(gaps, _gap(middle, high))
        return best

    def _ladder(self, gamma: Fraction, least: int) -> list[Candidate]:
        """Growing crosses, up to one whose noise alone exceeds a bound already found."""
        ladder = [self.bound(least, gamma)]
        while ladder[-1].noise < self._worth(min(ladder, key=lambda each: each.total)):
            if ladder[-1].cross.n == MAX_N:
                self.past_limit.add(gamma)
                break
            ladder.append(self.bound(min(8 * ladder[-1].cross.n, MAX_N), gamma))
        return ladder

    def _worth(self, best: Candidate) -> float:
        """What a bound must be below to matter, given the best one for its gamma."""
        return min(best.total - _N_TOLERANCE, self.least + _GAMMA_TOLERANCE)


def _gap(low: Candidate, high: Candidate) -> tuple[float, int, Candidate, Candidate]:
    """The floor under every bound between two crosses, as an entry for the heap."""
    return float(np.logaddexp(high.truncation, low.noise)), low.cross.n, low, high
