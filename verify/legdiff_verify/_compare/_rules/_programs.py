"""The rules in the arrays of a program, told by their numbers more than by their names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from legdiff_verify._compare._literals import Literal
from legdiff_verify._compare._request import Entry, Findings, Request, listed
from legdiff_verify._compare._rules._catalogue import catalogue, is_telling
from legdiff_verify._compare._rules._identify import identify, refuse_if_scaled
from legdiff_verify._compare._rules._listing import Fit, Listing, Point
from legdiff_verify._compare._rules._match import Matched, described, match
from legdiff_verify._compare._rules._vectors import (
    Vector,
    aligned,
    unpadded,
    vectors,
    weight_quality,
)
from legdiff_verify._compare._source import Array


def read_rules(
    arrays: Sequence[tuple[Array, Request]],
    numbers: Sequence[Literal],
    request: Request,
    findings: Findings,
) -> None:
    """Whole rules first; then each of the other `numbers` that is a known node or weight."""
    every = [vector for array, own in arrays if array.entries for vector in vectors(array, own)]
    every = aligned(every)
    free, matched = list(every), []

    def take(nodes: Vector | None, weights: Vector | None, fit: Fit) -> None:
        pair = [vector for vector in (nodes, weights) if vector]
        for vector in pair:
            free.remove(vector)
        matched.extend(_matched(pair, fit, findings))

    for vector in every:
        if vector in free and vector.fit and vector.fit.listing.nodes:
            take(
                vector, *_partner(vector, [each for each in _around(vector, every) if each in free])
            )
    # Rules of rational numbers, and those with their only long number wrong, are told in pairs.
    for vector in every:
        if vector in free and not vector.fit:
            for other in _around(vector, every)[:2]:
                if other in free and (fit := _together(vector, other)):
                    take(vector, other, fit)
                    break
    for vector in list(free):
        if vector.fit:
            take(None, vector, vector.fit)
    if matched:
        findings.groups += [rule.entries for rule in matched]
        findings.readings.append(described(matched))
    judged = {entry.given.token for group in findings.groups for entry in group}
    judged |= _read_singles(
        [each for each in numbers if each.token not in judged], request, findings
    )
    cut = {vector.array for vector in every}
    products = [
        Vector(array, array.name, list(array.entries.values()), own, is_row=False)
        for array, own in arrays
        if array.entries and array not in cut
    ]
    taken = [vector for vector in every if vector not in free]
    _note_the_rest(taken, free + products, judged, findings)


def _around(vector: Vector, every: Sequence[Vector]) -> list[Vector]:
    """The others that could go with it: the same part of the next array first, and so on."""
    at, part = every.index(vector), vector.name.removeprefix(vector.array.name)
    count = len(vector.literals)
    near = [
        (
            other.span != vector.span,
            other.name.removeprefix(other.array.name) != part,
            abs(place - at),
            place,
        )
        for place, other in enumerate(every)
        if other is not vector and abs(len(other.literals) - count) <= 1
    ]
    return [every[place] for *_, place in sorted(near)[:200]]


def _paired(nodes: Vector, weights: Vector) -> Listing:
    """A number that could not be worked out takes its partner along."""
    pairs = zip(nodes.literals, weights.literals, strict=True)
    return Listing(unpadded([Point(x, w) for x, w in pairs if x.text and w.text]))


def _partner(nodes: Vector, others: Sequence[Vector]) -> tuple[Vector | None, Fit]:
    """The nearest vector that has the rule's weights, or else the next one that is named so."""
    assert nodes.fit
    rule, others = (
        nodes.fit.rule,
        [each for each in others if not (each.fit and each.fit.listing.nodes)],
    )
    named = None
    for at, other in enumerate(others):
        if other.array.scattered and not nodes.array.scattered:
            continue
        quality = weight_quality(other, rule)
        beside = at < 2 and (
            other.role == "weight" or other.array is nodes.array or bool(other.span)
        )
        if quality >= 0.5 and (rule.n > 2 or beside or (at == 0 and quality == 1)):
            named = other
            break
        same_numbers = re.findall(r"\d+", other.array.name) == re.findall(r"\d+", nodes.array.name)
        alike = len(other.literals) == len(nodes.literals) or other.fit
        if named is None and beside and other.role == "weight" and same_numbers and alike:
            named = other
    if (
        named is None
        or len(named.literals) != len(nodes.literals)
        or not (listing := _paired(nodes, named))
    ):
        return named, nodes.fit
    fit = Fit(listing, rule)
    with nodes.request.located(nodes.line):
        refuse_if_scaled(listing, nodes.request, fit)
    return named, fit


def _together(nodes: Vector, weights: Vector) -> Fit | None:
    """The rule that two vectors are, where the nodes alone did not tell."""
    request, count = nodes.request, len(nodes.literals)
    named = (nodes.role, weights.role) == ("node", "weight")
    if not named and (request.size or not 2 <= count <= 3):
        return None
    if count != len(weights.literals) or not (listing := _paired(nodes, weights)):
        alone = Listing([Point(each, None) for each in nodes.literals])
        return identify(alone, request, n=request.size) if request.size else None
    if not named and not any(abs(float(each)) == 1 for each in nodes.literals):
        return None
    fit = identify(listing, request, n=request.size)
    if fit is None or request.size:
        return fit and replace(fit, sized=False)
    if not named:  # Only Simpson's rule and Radau's of two nodes have no telling number.
        rational = (fit.rule.family[:5], fit.rule.n) in (("lobat", 3), ("radau", 2))
        return fit if rational and fit.score >= count - 1 and not nodes.array.scattered else None
    with request.located(nodes.line):
        refuse_if_scaled(listing, request, fit)
    doubtful = nodes.array.scattered or fit.rule.n == 1
    return fit if fit.score >= (fit.size if doubtful else 1) else None


def _matched(pair: Sequence[Vector], fit: Fit, findings: Findings) -> list[Matched]:
    first, last = pair[0], pair[-1]
    unknown = [each.line for vector in pair for each in vector.literals if not each.text]
    if unknown:
        named = listed(each.name for each in pair if not all(x.text for x in each.literals))
        findings.undecided.append(f"{named}, whose line {listed(unknown)} cannot be worked out")
    if first.array is not last.array and not unknown and first.gaps != last.gaps:
        findings.undecided.append(
            f"{first.name} and {last.name} (line {first.line}), whose subscripts do not match"
        )
    wanted = None if unknown or first.request.partial else fit.wanted
    if wanted and first.is_row and fit.rule.n in (first.array.size, first.request.size):
        wanted = range(fit.rule.n)
    fits = [(fit, wanted)]
    weights = [Point(None, each) for each in last.literals if each.text]
    if len(pair) > 1 and fit.listing.weights is None and weights:  # They differ in length.
        alone = Fit(Listing(unpadded(weights)), fit.rule)
        if wanted and len(fit.listing) != len(alone.listing):
            whole = fit.rule.n in (len(wanted), len(alone.wanted))
            fits = [(each, range(fit.rule.n) if whole else each.wanted) for each in (fit, alone)]
        else:
            fits.append((alone, wanted and alone.wanted))
    found = []
    for each, places in fits:
        rule = match(each, first.request, places)
        names = {"node": first.name, "weight": last.name}
        entries = [
            replace(entry, what=f"{names[entry.what.split()[0]]}: {entry.what}")
            for entry in rule.entries
        ]
        found.append(rule._replace(entries=entries))
    return found


def _read_singles(
    numbers: Sequence[Literal], request: Request, findings: Findings
) -> set[int | None]:
    """Scalars, the points of product rules, and whatever else stands outside a whole rule."""
    known, judged = catalogue(request), set()
    for number in filter(is_telling, numbers):
        if label := known.label(number) or known.misprinted(number):
            digits = request.reference_digits([number])
            true = label.rule.references([label.place], digits)[label.place][label.side]
            given = -number if true.value.startswith("-") else number
            what = f"{('node', 'weight')[label.side]} {label.place + 1} of {label.rule.name}"
            scale = Decimal(0 if label.side else label.rule.length / 4)
            findings.groups.append([Entry(given, what, true, scale)])
            judged.add(number.token)
    if judged:
        findings.readings.append(
            f"nodes and weights outside any whole rule ({len(judged)}), judged without their signs"
        )
    return judged


def _note_the_rest(
    taken: Sequence[Vector], free: Sequence[Vector], judged: set[int | None], findings: Findings
) -> None:
    """An unknown x7 among the rules x2 to x6 may be a rule gone wrong, and is not passed over."""

    def stem(vector: Vector) -> str:
        return re.sub(r"\d+", "", vector.name)

    stems, others = {stem(vector) for vector in taken if vector.is_row}, []
    scalars = [vector for vector in free if len(vector.literals) == 1]
    known = Counter(stem(each) for each in scalars if each.literals[0].token in judged)
    for vector in free:
        if any(is_telling(each) and each.token not in judged for each in vector.literals):
            where = f"{vector.name} (line {vector.line})"
            if vector.is_row and stem(vector) in stems and not vector.array.scattered:
                findings.undecided.append(f"{where}, which is named like a rule and fits none")
            elif len(vector.literals) > 1:
                others.append(where if vector.is_row else f"the rest of {where}")
            elif vector.literals[0].token and known[stem(vector)] > (vector.role is None):
                findings.undecided.append(f"{where}, which is named like part of a rule and is not")
    if others:
        findings.notes.append(f"Not judged, as no Gauss, Lobatto or Radau rule: {listed(others)}.")
