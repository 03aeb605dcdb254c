"""Find certificates for the checker's rule of arithmetic, by linear programming."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from typing import Any, TypeAlias

import z3

from legdiff_verify.checker.internal import (
    UNIT,
    Formula,
    Monomial,
    Real,
    collect,
    negative,
    plus,
    times,
)
from legdiff_verify.proofs._printing import show_real

_Column: TypeAlias = tuple[Monomial, tuple[int, ...]]
"""A multiplier, and the numbers of the facts whose product it multiplies."""

_ONE: Real = frozenset({(UNIT, 1)})


def certificate(
    facts: Sequence[Formula], hinted: int, degree: int, rounds: int
) -> list[list[Any]] | None:
    """Refute the facts, of which the first is a denied goal and the next `hinted` are hints.

    All may be added up. Up to `degree` of the first ones may be multiplied together, and by
    whatever makes them meet the goal's monomials, or in later `rounds` each other's.
    """
    products: dict[tuple[int, ...], Real] = {(): _ONE}
    for size in range(1, degree + 1):
        for chosen in combinations_with_replacement(range(hinted + 1), size):
            if size == 1 or not _has_equation(facts, chosen):
                products[chosen] = times(products[chosen[:-1]], facts[chosen[-1]][1])
    columns: dict[_Column, Real] = {(UNIT, chosen): p for chosen, p in products.items()}
    columns |= {(UNIT, (number,)): fact[1] for number, fact in enumerate(facts)}
    reached, seen = {monomial for monomial, _ in facts[0][1]}, set[Monomial]()
    for _ in range(rounds):
        targets = reached - seen
        seen |= targets
        for chosen, product in products.items():
            is_zero = _has_equation(facts, chosen)
            for factor in {_quotient(target, m) for target in targets for m, _ in product}:
                if factor is not None and (is_zero or not factor[0]):
                    columns[factor, chosen] = times(frozenset({(factor, 1)}), product)
                    reached |= {monomial for monomial, _ in columns[factor, chosen]}
    return _solved(facts, _useful(facts, columns | _signs(facts, columns.values())))


def _has_equation(facts: Sequence[Formula], chosen: Iterable[int]) -> bool:
    return any(facts[number][0] == "==" for number in chosen)


def _quotient(top: Monomial, bottom: Monomial) -> Monomial | None:
    atoms = collect([*top[0], *((atom, -power) for atom, power in bottom[0])])
    if any(power < 0 for _, power in atoms):
        return None
    return atoms, plus(top[1], negative(bottom[1]))


def _signs(facts: Sequence[Formula], sums: Iterable[Real]) -> dict[_Column, Real]:
    """That a monomial is not negative, wherever that is a fact of each of its atoms."""
    signed = {}
    for number, (sign, total) in enumerate(facts):
        match list(total):
            case [((atoms, exponent), 1)] if sign != "==" and not exponent and len(atoms) == 1:
                ((atom, power),) = atoms
                if power == 1 and (sign == ">" or atom not in signed):
                    signed[atom] = number
    columns: dict[_Column, Real] = {}
    for atoms, exponent in {monomial for total in sums for monomial, _ in total}:
        if all(atom in signed for atom, _ in atoms):
            chosen = tuple(sorted(signed[atom] for atom, power in atoms for _ in range(power)))
            columns[(frozenset(), exponent), chosen] = frozenset({((atoms, exponent), 1)})
    return columns


def _useful(facts: Sequence[Formula], columns: dict[_Column, Real]) -> dict[_Column, Real]:
    """Drop the columns with a monomial that nothing can cancel."""
    while True:
        owners = defaultdict(list)
        for column, total in columns.items():
            for monomial, number in total:
                owners[monomial].append((column, number > 0))
        useless = {
            column
            for rivals in owners.values()
            if len(rivals) == 1
            or (
                len({sign for _, sign in rivals}) == 1
                and not any(_has_equation(facts, chosen) for (_, chosen), _ in rivals)
            )
            for column, _ in rivals
        }
        if not useless:
            return columns
        columns = {column: total for column, total in columns.items() if column not in useless}


def _solved(facts: Sequence[Formula], columns: dict[_Column, Real]) -> list[list[Any]] | None:
    order = sorted(columns, key=lambda c: (c[1], show_real(frozenset({(c[0], 1)}))))
    lines, strict, rows = [], [], defaultdict(list)
    for place, column in enumerate(order):
        signs = {facts[number][0] for number in column[1]}
        lines.append(f"(declare-const x{place} Real)")
        lines += [f"(assert (>= x{place} 0))"] * ("==" not in signs)
        strict += [f"x{place}"] * (signs <= {">"})
        for monomial, number in columns[column]:
            size = f"(/ {abs(number.numerator)} {number.denominator})"
            rows[monomial].append(f"(* {size if number > 0 else f'(- {size})'} x{place})")
    if not strict:
        return None
    lines += sorted(f"(assert (= (+ 0 {' '.join(row)}) 0))" for row in rows.values())
    solver = z3.SimpleSolver()
    solver.set("ctrl_c", False)
    solver.from_string("".join(lines) + f"(assert (= (+ 0 {' '.join(strict)}) 1))")
    if solver.check() != z3.sat:
        return None
    model = solver.model()
    weights = {int(x.name()[1:]): model[x].as_fraction() for x in model.decls()}
    return [
        [show_real(frozenset({(order[place][0], weight)})), *order[place][1]]
        for place, weight in sorted(weights.items())
        if weight
    ]
