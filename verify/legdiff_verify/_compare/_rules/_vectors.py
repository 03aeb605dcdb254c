"""Cut an array of a program into vectors: the nodes or the weights of one rule each."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise, product
from statistics import fmean

from legdiff_verify._compare._literals import Literal
from legdiff_verify._compare._request import Request
from legdiff_verify._compare._rules._catalogue import Label, catalogue, is_telling
from legdiff_verify._compare._rules._identify import identify
from legdiff_verify._compare._rules._listing import Fit, Listing, Point
from legdiff_verify._compare._rules._rule import ACCURATE_UP_TO, Rule
from legdiff_verify._compare._source import Array

_ROLES = {
    "weight": r"(?i:weight|wei|wt|wg|poids)|(?<![a-zA-Z])[gq]?[wW](?![a-z]{3})|[a-z]W(?![a-z])",
    "node": r"(?i:node|point|absc|root|knot|pts|pos)|(?<![a-zA-Z])[xX](?![a-z]{3})|[a-z]X(?![a-z])",
}


@dataclass(eq=False)
class Vector:
    array: Array
    name: str
    literals: list[Literal]
    request: Request
    is_row: bool = True
    """Whether it is the whole array or a row of it, and so is named for what it holds."""
    whole: "Vector | None" = None
    span: slice | None = None
    """Where it stands in `whole`, if that holds several rules one after another."""

    @property
    def line(self) -> int:
        return self.literals[0].line

    @property
    def gaps(self) -> list[int]:
        """The places in a row before which a subscript is skipped."""
        if not self.is_row or self.array.scattered:
            return []
        own = set(map(id, self.literals))
        last = [path[-1] for path, each in self.array.entries.items() if id(each) in own]
        steps = pairwise(sorted(key for key in last if isinstance(key, int)))
        return [at for at, (before, after) in enumerate(steps) if after - before > 1]

    @cached_property
    def role(self) -> str | None:
        """What its name says that it holds."""
        return next((role for role, sign in _ROLES.items() if re.search(sign, self.name)), None)

    @cached_property
    def labels(self) -> list[Label | None]:
        known = catalogue(self.request)
        return [known.label(each) if is_telling(each) else None for each in self.literals]

    @cached_property
    def hints(self) -> list[Rule]:
        """The rules that its first numbers belong to."""
        return list(dict.fromkeys(label.rule for label in self.labels if label))[:2]

    @cached_property
    def fit(self) -> Fit | None:
        """The rule of which it lists the nodes, or else the weights, beyond chance."""
        numbers = [each for each in self.literals if each.text]
        longest = max((each.printed for each in numbers if is_telling(each)), default=0)
        # The catalogue knows the long numbers of every small rule.
        if not longest or (longest > 9 and len(numbers) < 4 and not any(self.labels)):
            return None
        nodes = self._fit([Point(x, None) for x in numbers])
        if (nodes and nodes.decisive) or 4 * sum(each.value < 0 for each in numbers) > max(
            len(numbers), 4
        ):
            return nodes
        weights = self._fit([Point(None, w) for w in numbers])
        return weights if weights and (not nodes or weights.score > nodes.score) else nodes

    def _fit(self, points: list[Point]) -> Fit | None:
        size = self.request.size
        found = identify(
            Listing(unpadded(points)), self.request, n=size, hints=[] if size else self.hints
        )
        fit = found and Fit(Listing(unpadded(points, found.rule)), found.rule)
        if not fit or fit.score < 0 or not _beyond_chance(fit):
            return None
        return fit if not self.array.scattered or len(fit.listing) == len(fit.wanted) > 1 else None

    def part(self, span: slice) -> "Vector":
        return replace(self, literals=self.literals[span], is_row=False, whole=self, span=span)


def _beyond_chance(fit: Fit) -> bool:
    """Whether a telling number agrees with the rule to five digits, or to all that it has."""
    true = fit.rule.floats()[fit.listing.nodes is None][fit.places]
    share = 1e-5 if fit.rule.n <= ACCURATE_UP_TO else 1e-3
    numbers = (point.literals[0] for point in fit.listing.points)
    return fit.rule.n > 1 and any(
        is_telling(number) and abs(float(number) - value) <= float(number.unit) + share * abs(value)
        for number, value in zip(numbers, true, strict=True)
        if abs(value - round(value)) > 1e-12
    )


def unpadded(points: Sequence[Point], rule: Rule | None = None) -> list[Point]:
    """Without the zeros that fill an array up, before or after, but for one that is a node."""
    filled = [at for at, point in enumerate(points) if any(each.value for each in point.literals)]
    if not filled:
        return list(points)
    start, end = filled[0], filled[-1] + 1
    inner = [point.node.value for point in points[start:end] if point.node is not None]
    if (
        points[0].weight is None
        and all(inner)
        and (rule is None or min(abs(rule.floats()[0])) < 1e-12)
    ):
        outwards = abs(float(inner[0])) <= abs(float(inner[-1]))
        if start and (outwards or end == len(points)):
            start -= 1
        elif end < len(points):
            end += 1
    return list(points[start:end])


def vectors(array: Array, request: Request) -> list[Vector]:
    """The cut of the array that shows most of some rules. None for the points of a product rule."""
    whole = Vector(array, array.name, list(array.entries.values()), request)
    if request.size or not any(map(is_telling, whole.literals)):
        return next(_cuts(whole))
    places = Counter(
        (label.rule, label.place, each.value < 0)
        for label, each in zip(whole.labels, whole.literals, strict=True)
        if label and not label.side
    )
    fewest = min((rule.n // 2 * 2 for rule, *_ in places), default=0)
    if len(places) > 1 and sum(places.values()) >= 2 * max(len(places), fewest):
        return []
    best: tuple[float, list[Vector]] = (-1, [])
    for cut in _cuts(whole):
        cut = [part for vector in cut for part in _runs(vector)]
        fits = [vector.fit for vector in cut if vector.fit]
        if (score := _merit(fits, once=not cut[0].is_row)) > best[0]:
            best = (score, cut)
        if len(fits) == len(cut) and all(fit.decisive or fit.score == fit.size > 1 for fit in fits):
            break
    return best[1]


def _merit(fits: Sequence[Fit], *, once: bool) -> float:
    """`once` allows no rule twice, as the two halves of one that has lost its signs would be."""
    fits = [fit for fit in fits if fit.listing.nodes] or fits
    if once and len({fit.rule for fit in fits}) < len(fits):
        return -1
    # One number alone fits as half of the two-point rule, and says nothing of the layout.
    return sum(fit.score - (len(fit.listing) == 1) / 2 for fit in fits) if fits else -0.75


def _cuts(whole: Vector) -> Iterator[list[Vector]]:
    """By rows, along each other axis, and flat: whole, interleaved or in two halves."""
    array, entries = whole.array, list(whole.array.entries.items())
    if not array.scattered and all(isinstance(key, int) for path, _ in entries for key in path):
        entries.sort(key=lambda entry: entry[0])
    depth = max(len(path) for path, _ in entries)
    for axis in (-1, *range(depth - 1)):
        lines = defaultdict(list)
        for path, literal in entries:
            at = axis % len(path) if axis < len(path) else len(path) - 1
            keys = [":" if place == at else str(key) for place, key in enumerate(path)]
            lines[",".join(keys).removesuffix(",:") if len(path) > 1 else ""].append(literal)
        yield [
            replace(
                whole, name=array.name + f"[{key}]" * bool(key), literals=literals, is_row=axis < 0
            )
            for key, literals in lines.items()
        ]
    if not any(whole.labels) and len(entries) < 130:
        return
    flat = [literal for _, literal in entries]
    half = len(flat) // 2
    slices = [
        [slice(start, None, step) for start in range(step)]
        for step in (1, 2, 3)
        if len(flat) >= 2 * step and (step > 1 or depth > 1)
    ]
    for cut in slices + [[slice(half), slice(half, None)]] * (half > 1 and len(flat) % 2 == 0):
        yield [replace(whole, literals=flat[part], is_row=False) for part in cut]


def _runs(vector: Vector) -> list[Vector]:
    """The rules that stand one after another in it, and what lies between them."""
    known = [(at, label) for at, label in enumerate(vector.labels) if label]
    runs = [[at for at, _ in run] for _, run in groupby(known, key=lambda each: _kind(each[1]))]
    once = 1 < len(runs) == len({_kind(label) for _, label in known})
    if not once or (vector.fit and vector.fit.score >= max(vector.fit.size - 2, 3)):
        return [vector]
    parts, done = [], 0
    for run, after in zip(runs, [*(run[0] for run in runs[1:]), len(vector.literals)], strict=True):
        # The ends, the centre and a misprint have no label. The shortest that fits best is taken.
        spans = product(
            range(max(done, run[0] - 2), run[0] + 1),
            range(run[-1] + 1, min(after, run[-1] + 3) + 1),
        )
        start, end = max(
            spans, key=lambda span: (_score(vector.part(slice(*span))), span[0] - span[1])
        )
        parts += [vector.part(slice(done, start)), vector.part(slice(start, end))]
        done = end
    return [part for part in (*parts, vector.part(slice(done, None))) if part.literals]


def _kind(label: Label) -> tuple[int, bool, int]:
    return label.rule.n, label.rule.symmetric, label.side


def _score(vector: Vector) -> float:
    return vector.fit.score if vector.fit else -1


def aligned(every: list[Vector]) -> list[Vector]:
    """Cut weights where their nodes were cut: small rules' have no long numbers to go by."""
    arrays = {vector.array: vector.request for vector in every}
    for nodes in dict.fromkeys(each.whole for each in every if each.fit and each.fit.listing.nodes):
        parts = [each for each in every if nodes and each.whole is nodes]
        for array, request in arrays.items() if nodes else ():
            for other in next(_cuts(Vector(array, array.name, [], request))):
                tokens = set(map(id, other.literals))
                old = [each for each in every if id(each.literals[0]) in tokens]
                if len(other.literals) != sum(len(part.literals) for part in parts) or any(
                    each.fit and each.fit.listing.nodes for each in old
                ):
                    continue
                new = [other.part(part.span or slice(None)) for part in parts]
                if (
                    old
                    and fmean(
                        weight_quality(w, x.fit.rule)
                        for x, w in zip(parts, new, strict=True)
                        if x.fit
                    )
                    > 0.5
                ):
                    at = every.index(old[0])
                    every = [*every[:at], *new, *(each for each in every[at:] if each not in old)]
    return every


def weight_quality(vector: Vector, rule: Rule) -> float:
    """The share of its numbers that are weights of the rule."""
    points = unpadded([Point(None, each) for each in vector.literals if each.text])
    return float(Fit(Listing(points), rule).quality.mean()) if points else 0
