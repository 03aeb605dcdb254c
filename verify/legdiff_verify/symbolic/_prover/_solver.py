"""What z3 is asked: linear questions on the integers, and polynomial ones on the reals."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from legdiff_verify.symbolic._prover._ring import Point, Poly, StuckError, primitive, used


def integer_point(slots: Sequence[int], forms: Iterable[Poly]) -> Point | None:
    """Integers >= 0 at which every linear form is >= 0, or None if there are none."""
    found = solve(slots, [(form, ">=") for form in forms], integers=True, seconds=5)
    return None if found is None else {slot: int(value) for slot, value in found.items()}


def solve(
    slots: Sequence[int], system: Sequence[tuple[Poly, str]], *, integers: bool, seconds: float
) -> Mapping[int, Fraction] | None:
    """Slots >= 0 that nearly meet each "poly >= 0", "> 0" or "== 0"; None if exactly none do.

    Generators that are not slots are real. With `integers` the slots are integers.
    """
    import z3

    context = z3.Context()  # A fresh one makes the answer independent of earlier questions.
    gens = sorted({*slots, *(gen for poly, _ in system for gen in used(poly))})
    unknowns = {
        gen: (z3.Int if integers and gen in slots else z3.Real)(f"g{gen}", context) for gen in gens
    }

    def expression(poly: Poly) -> Any:
        return z3.Sum(
            z3.IntVal(0, context),
            *(
                math.prod(
                    (unknowns[gen] for gen in gens for _ in range(powers[gen])),
                    start=z3.IntVal(str(weight), context),
                )
                for powers, weight in primitive(poly).terms()
            ),
        )

    solver = z3.Solver(ctx=context) if integers else z3.Tactic("qfnra-nlsat", context).solver()
    solver.set("ctrl_c", False)  # z3 would take the interrupt for itself
    solver.set("timeout", max(1, int(1000 * seconds)))
    solver.add(*(unknowns[slot] >= 0 for slot in slots))
    for poly, op in system:
        left = expression(poly)
        solver.add(left >= 0 if op == ">=" else left > 0 if op == ">" else left == 0)
    answer = solver.check()
    if answer == z3.unsat:
        return None
    if answer != z3.sat:
        raise StuckError("z3 gave no answer in time")
    found = {}
    for slot in slots:
        value = solver.model().eval(unknowns[slot], model_completion=True)
        value = value.approx(10) if z3.is_algebraic_value(value) else value
        exact = fmpq(value.as_string())
        found[slot] = Fraction(int(exact.p), int(exact.q))
    return found
