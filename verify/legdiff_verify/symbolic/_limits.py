"""The limits that a quotient approaches far out in a range. SymPy takes them."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import sympy as sp
from flint import arb

from legdiff_verify.symbolic._decide import sample
from legdiff_verify.symbolic._prover._algebra import Total
from legdiff_verify.symbolic._prover._cases import Translation, translate
from legdiff_verify.symbolic._prover._goal import FalseGoalError, Goal, Step
from legdiff_verify.symbolic._prover._pointwise import enclose
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import GENS, Point, Ratio, StuckError, used
from legdiff_verify.symbolic._prover._search import Search
from legdiff_verify.symbolic._prover._sums import merged
from legdiff_verify.symbolic._sympy import from_ratio
from legdiff_verify.symbolic._syntax import Node

_DEPTH = 2
_CURVES_TRIED = 4


class Limit(NamedTuple):
    """A value that the quotient approaches along a path on which its denominator is positive."""

    value: Any
    path: str
    is_close: bool
    """Whether our own values far out close in on it, rather than merely move its way."""


class _Curve(NamedTuple):
    """From `start`, each slot in `speeds` grows as that power of t."""

    piece: Translation
    start: Point
    speeds: Mapping[int, int]

    def at(self, t: Any) -> dict[int, Any]:
        return {**self.start, **{slot: self.start[slot] + t**n for slot, n in self.speeds.items()}}

    @property
    def distances(self) -> tuple[int, int]:
        """Two values of t beyond the statement's own numbers, unless sums must be added up."""
        algebra, values, _ = self.piece
        if any(isinstance(atom, Total) for atom in algebra.atoms.values()):
            return 20, 400
        weights = (w for value in values for poly in (value.num, value.den) for w in poly.coeffs())
        far = 2 ** (20 + min(2000, max(int(weight.height_bits()) for weight in weights)))
        return far, far**2

    def heights(self) -> list[Any]:
        """Balls for the quotient far out and farther out; NaN unless the divisor is positive."""
        algebra, (above, below), _ = self.piece
        found = []
        for t in self.distances:
            top, bottom = (
                enclose(algebra, part.num, self.at(t)) / enclose(algebra, part.den, self.at(t))
                for part in (above, below)
            )
            found.append(top / bottom if bottom > 0 else top / 0)
        return found


class Horizon:
    """The quotient of two expressions on the cases of a range."""

    def __init__(self, search: Search, above: Node, below: Node, regions: list[Region]) -> None:
        self.search = search
        self.pieces: list[Translation] = []
        self.is_whole = True
        pending = list(regions)
        while pending:
            search.tick()
            try:
                found = translate(search, (above, below), pending.pop(), _DEPTH)
            except (StuckError, FalseGoalError):
                self.is_whole = False
                continue
            if isinstance(found, list):
                pending += found
            else:
                self.pieces.append(found)

    def greatest_limit(self) -> Limit | None:
        """The greatest limit along the few curves on which the quotient is largest far out."""
        curves = [(curve, curve.heights()) for curve in self._curves()]
        curves = [(curve, heights) for curve, heights in curves if heights[1].is_finite()]
        curves.sort(key=lambda entry: entry[1][1].mid(), reverse=True)
        greatest = None
        for curve, heights in curves[:_CURVES_TRIED]:
            self.search.tick()
            found = self._limit(curve, *heights)
            if found and found.value == sp.oo:
                return found
            if found and (greatest is None or found.value > greatest.value):
                greatest = found
        return greatest

    def rises(self) -> Step | None:
        """A proof that the range is one ray, with a positive divisor and a rising quotient."""
        if not self.is_whole or len(self.pieces) != 1:
            return None
        algebra, (above, below), steps = self.pieces[0]
        region = algebra.scope.region
        if len(region.free) != 1 or region.limits:
            return None
        positive = self.search.attempt(Goal.of(algebra, below, ">"), _DEPTH)
        if positive is None:
            return None
        (slot,) = region.free
        rise = algebra.adopt(above / below, algebra, {slot: GENS[slot] + 1}) - above / below
        rising = self.search.attempt(Goal.of(algebra, merged(algebra, rise), ">"), _DEPTH)
        text = "the constant's factor is positive, and the constant needed rises at every step"
        return rising and Step(text, [*steps, positive, rising])

    def _curves(self) -> Iterator[_Curve]:
        for piece in self.pieces:
            region = piece.algebra.scope.region
            limited = {slot for limit in region.limits for slot in used(limit)}
            open_slots = [slot for slot in region.free if slot not in limited]
            starts = {tuple(point.items()): point for point in sample(region, 0)}.values()
            powers = range(3 if len(open_slots) <= 3 else 2)
            for choice in itertools.product(powers, repeat=len(open_slots)):
                speeds = {slot: n for slot, n in zip(open_slots, choice, strict=True) if n}
                for start in starts if 1 in choice else ():
                    self.search.tick()
                    if not any(start[slot] for slot in speeds):
                        yield _Curve(piece, start, speeds)

    def _divisor_is_positive(self, curve: _Curve, beyond: int) -> bool:
        algebra, (_, below), _ = curve.piece
        forms = []
        for slot, value in curve.start.items():
            offset = GENS[slot] - value
            forms += [offset - beyond] if slot in curve.speeds else [offset, -offset]
        tails = (Goal.on(part, algebra, below, ">") for part in algebra.scope.region.where(*forms))
        return all(self.search.attempt(tail, _DEPTH) for tail in tails)

    def _limit(self, curve: _Curve, far: Any, farther: Any) -> Limit | None:
        algebra, (above, below), _ = curve.piece
        region, t = algebra.scope.region, sp.Symbol("t", positive=True, integer=True)
        try:
            if not any(self._divisor_is_positive(curve, n) for n in (8, curve.distances[0])):
                return None
            slots = {slot: sp.Integer(0) + image for slot, image in curve.at(t).items()}
            factors = sp.Mul.make_args(sp.factor_terms(from_ratio(algebra, above / below, slots)))
            simpler = sp.Mul(*(_equivalent(factor, t) for factor in factors)).doit()
            if simpler.has(sp.Sum, sp.hyper):
                return None
            value = sp.limit(simpler, t, sp.oo)
        except (StuckError, NotImplementedError, ValueError, AttributeError, sp.PoleError):
            # SymPy's limit raises AttributeError on some special functions.
            return None
        if not _agrees(value, far, farther):
            return None
        name = next(name for name in ("t", "n", "s", "t_") if name not in region.values)
        slots = {slot: image.subs(t, sp.Symbol(name)) for slot, image in slots.items()}
        path = ", ".join(
            f"{variable} = {from_ratio(algebra, Ratio(form), slots)}".replace("**", "^")
            for variable, form in region.values.items()
        )
        return Limit(
            value, f"along {path} as {name} grows", _agrees(value, far, farther, shrinks_to=0.5)
        )


def _equivalent(factor: Any, t: Any) -> Any:
    """A factor whose quotient by this one tends to 1, and whose limit SymPy finds more easily."""
    base, power = factor.as_base_exp()
    if not (power.is_number and base.has(t)):
        return factor
    if isinstance(base, sp.gamma):  # Stirling's formula
        (x,) = base.args
        return sp.exp(power * ((x - sp.S.Half) * sp.log(x) - x + sp.log(2 * sp.pi) / 2))
    if isinstance(base, sp.Sum) and len(base.limits) == 1 and not base.function.has(t):
        (index, first, last), z = base.limits[0], sp.Dummy(positive=True)
        is_algebraic = base.function.is_algebraic_expr(index)
        if is_algebraic and first.is_nonnegative and (last - first).has(t):
            weight, falloff = base.function.subs(index, 1 / z).leadterm(z)
            if falloff < 1:  # A divergent sum of powers grows as their integral does.
                rise = 1 - falloff
                return (weight * (last**rise - first**rise) / rise) ** power
    return factor


def _agrees(value: Any, far: Any, farther: Any, *, shrinks_to: float = 1) -> bool:
    """Whether SymPy's answer is a number towards which our own enclosures move."""
    if value == sp.oo:
        return bool(farther > far)
    if not (value.is_number and value.is_real and value.evalf().is_Number):
        return False
    target = arb(str(value.evalf(30)))
    return bool(abs(farther - target) < shrinks_to * abs(far - target) + (1 + abs(target)) * 1e-12)
