"""z3 on the reals. An atom that is not algebraic is an unknown, tied down by intervals and laws."""

import functools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._balls import exact
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import POSITIVE, Atom, Exponent, Expr, number, of
from legdiff_verify.symbolic._analysis._facts import laws
from legdiff_verify.symbolic._analysis._goal import FailsError, Goal, Prover
from legdiff_verify.symbolic._analysis._intervals import interval
from legdiff_verify.symbolic._analysis._linear import Constraint
from legdiff_verify.symbolic._analysis._normal import with_basic_angles
from legdiff_verify.symbolic._analysis._roots import root_near
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError

_ALGEBRAIC = ("var", "abs", "group")
_MAX_POWER = 64
_MAX_DEGREE = 400
_MAX_TERMS = 300


def by_polynomial_solver(prover: Prover, goal: Goal, depth: int) -> Step | None:
    if not _is_algebraic([goal.expr]):
        return None
    rows = [row for row in goal.domain.constraints if _is_algebraic([row.expr])]
    return _refute(
        prover, goal, rows, with_laws=False, hint=len(rows) == len(goal.domain.constraints)
    )


def by_solver_with_laws(prover: Prover, goal: Goal, depth: int, hint: bool = False) -> Step | None:
    rows = goal.domain.constraints
    if _is_algebraic([goal.expr, *(row.expr for row in rows)]):
        return None
    step = _refute(prover, goal, rows, with_laws=True, hint=hint)
    if step is None and (expanded := with_basic_angles(goal.expr)) != goal.expr:
        step = _refute(prover, goal.about(expanded), rows, with_laws=True, hint=hint)
        return step and goal.step("use the addition formulas", [step])
    return step


def _is_algebraic(exprs: Sequence[Expr]) -> bool:
    return all(one.kind in _ALGEBRAIC or not one.names for expr in exprs for one in expr.walk())


def _refute(
    prover: Prover, goal: Goal, rows: Sequence[Constraint], *, with_laws: bool, hint: bool
) -> Step | None:
    """No real point meets the rows and fails the goal, after cuts round those not whole."""
    import z3

    encoder, exprs = _Encoder(goal.domain), [goal.expr, *(row.expr for row in rows)]
    formulas = [encoder.row(row) for row in (*rows, Constraint(goal.expr, goal.strict).negation)]
    known = list(laws(exprs, goal.domain)) if with_laws else []
    for facts in ([], known) if known else ([],):
        formulas += [z3.Or(*map(encoder.row, law.alternatives)) for law in facts]
        for _ in range(4 * 3**prover.effort):
            prover.tick()
            solver = z3.Solver() if encoder.has_floors else z3.Tactic("qfnra-nlsat").solver()
            solver.set("ctrl_c", False)
            seconds = (0.1 if with_laws else 0.4) * 3**prover.effort
            solver.set("timeout", 1 + int(1000 * min(seconds, max(0, prover.seconds_left))))
            solver.add(*formulas, *encoder.definitions)
            if (answer := solver.check()) == z3.unsat:
                used = dict.fromkeys([*encoder.facts, *(law.fact for law in facts)])
                given = f", given {'; '.join(used)}" if used else ""
                return goal.step(f"z3 finds no real point where it fails{given}")
            if answer != z3.sat:
                break
            point = {name: _value(solver.model(), x) for name, x in encoder.variables.items()}
            name = next(
                (n for n in point if n in goal.domain.integers and point[n].integer is None), None
            )
            if name is None and hint and encoder.is_exact:
                raise FailsError(goal.domain, point)
            if name is None or with_laws:
                break
            below = z3.RealVal(str(exact(interval(point[name], {}).low).floor()))
            formulas.append(
                z3.Or(encoder.variables[name] <= below, encoder.variables[name] >= below + 1)
            )
    return None


def _value(model: Any, unknown: Any) -> Expr:
    import z3

    value = model.eval(unknown, model_completion=True)
    if not z3.is_algebraic_value(value):
        return number(fmpq(value.as_string()))
    near = fmpq(value.approx(50).as_string())
    poly = fmpq_poly([fmpq(weight.as_string()) for weight in value.poly()])
    return root_near(poly, arb(near) + arb(0, 1e-49)) or number(near)


class _Encoder:
    """Expressions as z3 terms. The definitions hold wherever the expressions have values."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self.definitions: list[Any] = []
        self.facts: list[str] = []
        self.has_floors = False
        self.is_exact = True  # Whether a model is a point at which the formulas hold
        self.variables: dict[str, Any] = {}
        self.unknowns: dict[tuple[Atom, Exponent], Any] = {}

    def row(self, row: Constraint) -> Any:
        return self.expr(row.expr) > 0 if row.strict else self.expr(row.expr) >= 0

    def expr(self, expr: Expr) -> Any:
        import z3

        if len(expr.terms) > _MAX_TERMS:
            raise StuckError("it is too long for z3")
        terms = (
            math.prod((self._power(*pair) for pair in monomial), start=z3.RealVal(str(weight)))
            for monomial, weight in expr.ordered()
        )
        return z3.Sum(z3.RealVal(0), *terms)

    def _power(self, one: Atom, power: Exponent) -> Any:
        import z3

        top, bottom = power.numerator, power.denominator
        if max(abs(top), 4 * bottom) > (_MAX_DEGREE if one.kind == "var" else _MAX_POWER):
            return self._opaque(one, power)
        if abs(top) > 1:
            return functools.reduce(
                lambda a, b: a * b,
                [self._power(one, Fraction(top // abs(top), bottom))] * abs(top),
            )
        if (one, power) in self.unknowns:
            return self.unknowns[one, power]
        if power == 1 and one.kind not in _ALGEBRAIC:
            return self._opaque(one, power)
        if power == 1 and one.kind != "var":
            value = self.expr(one.arg)
            if one.kind == "abs":
                sign = self.domain.sign(one.arg, strict=False)
                value = value * sign if sign else z3.If(value >= 0, value, -value)
            self.unknowns[one, power] = value
            return value
        value = self.unknowns[one, power] = z3.Real(f"g{len(self.unknowns)}")
        if power == 1:
            self.variables[one.tag] = value
        elif power < 0:
            self.definitions.append(value * self._power(one, -power) == 1)
        else:
            self.definitions += [value >= 0, math.prod([value] * bottom) == self._power(one, 1)]
        return value

    def _opaque(self, one: Atom, power: Exponent) -> Any:
        import z3

        if (one, power) in self.unknowns:
            return self.unknowns[one, power]
        value = self.unknowns[one, power] = z3.Real(f"g{len(self.unknowns)}")
        if one.kind == "floor" and power == 1:
            self.has_floors = True
            self.definitions.append(z3.IsInt(value))
        self.is_exact &= one.kind == "root" and power == 1
        whole = of(one, power)
        signs = {1} if one.kind in POSITIVE else self.domain.signs(whole)
        self.definitions.append(
            z3.Or(*([value < 0, value == 0, value > 0][s + 1] for s in signs), False)
        )
        low, high = interval(whole, self.domain.box)
        with ctx.workprec(24 if one.names else 80):
            ends = [(1, arb(low).lower()), (-1, arb(high).upper())]
        for side, end in ends:
            if end.is_finite() and (end == 0 or 1e-60 < abs(end) < 1e60):
                self.definitions.append((value - z3.RealVal(str(exact(end)))) * side >= 0)
        if one.kind == "root" and power == 1:
            terms = (self.expr(w) * math.prod([value] * n) for n, w in enumerate(one.args))
            self.definitions.append(z3.Sum(*terms) == 0)
        if one.kind == "sin" and power == 1 and (cosine := fn.cos(one.arg)).lone_atom:
            self.facts.append("sin^2 + cos^2 = 1")
            self.definitions.append(value * value + self.expr(cosine * cosine) == 1)
        return value
