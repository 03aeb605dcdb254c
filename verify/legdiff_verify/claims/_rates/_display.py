"""A check of growth with its exhibits: measured exponents, constants and log-log plots."""

import decimal
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from legdiff.internal import Array
from legdiff_verify.claims._exhibits import Curve, Exhibit, Figure, Plot, Table
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._rates._cases import LADDER, NAMES, parameters
from legdiff_verify.claims._rates._growth import TOLERANCE, Run, measure
from legdiff_verify.claims._rates._quantities import LAST_ITERATED
from legdiff_verify.claims.paper.notation import delta, r

_AT = LADDER.index(LAST_ITERATED)
_DRAWN = slice(_AT + 2)
_COLUMNS = ("claimed slope", "measured", "c at n = 1024", "c at n = 2³⁶", "largest c")


@dataclass(frozen=True)
class Growth:
    """The check. Its table has a row for each value of `rows`, two of which make a figure.

    The figure has a curve for each value of the first, and a panel for the least and the greatest
    value of the second.
    """

    quantity: str
    rows: tuple[sp.Symbol, ...] = (r,)
    figure: str | None = None

    def __call__(self, statement: Statement) -> Outcome:
        outcome, runs = measure(statement)
        if not runs:
            return outcome
        symbols = parameters(statement)
        exhibits: list[Exhibit] = [self._table(runs, symbols)]
        if self.figure:
            exhibits.append(self._figure(self.figure, runs, symbols))
        return replace(outcome, exhibits=exhibits)

    def _table(self, runs: Sequence[Run], symbols: Sequence[sp.Symbol]) -> Table:
        groups: dict[tuple[int, ...], list[Run]] = {}
        for run in runs:
            groups.setdefault(tuple(run.case.place[x] for x in self.rows), []).append(run)
        # Rounded, so that ties do not fall differently on another machine.
        shown = [
            max(group, key=lambda run: round(abs(run.exponent(run.high / run.claimed)), 4))
            for _, group in sorted(groups.items())
        ]
        ranged = any((run.low != run.high).any() for run in shown)
        caption = (
            f"{self.quantity}: its log-log slope in {_name(runs[0].variable)} between n = 2²⁴ and "
            "2³⁶, and its ratio c to the claimed order. For each "
            f"{' and '.join(NAMES[x] for x in self.rows)}, the case whose slope is farthest from "
            "the claim."
        )
        if ranged:
            caption += " The slope is that of the upper end of the enclosure."
        if any(abs(run.exponent(run.high / run.claimed)) > TOLERANCE for run in shown):
            caption += " Where it is steeper than claimed, a slightly faster term still dominates."
        return Table(
            caption,
            (*(NAMES[x] for x in symbols), *_COLUMNS),
            tuple((*map(run.case.shown, symbols), *_findings(run, ranged)) for run in shown),
        )

    def _figure(self, name: str, runs: Sequence[Run], symbols: Sequence[sp.Symbol]) -> Figure:
        by_curve, by_panel = self.rows
        panels = []
        for pick in (min, max):
            position = pick(run.case.place[by_panel] for run in runs)
            curves = _fullest(
                [run for run in runs if run.case.place[by_panel] == position], by_curve
            )
            panels.append(
                Plot(
                    _title(curves, symbols),
                    _name(runs[0].variable),
                    "worst error",
                    tuple(curve for run in curves for curve in _curves(run, by_curve)),
                )
            )
        bound = ", bounded from above" * any((run.low != run.high).any() for run in runs)
        return Figure(name, f"{self.quantity}{bound}. Dashed: the claimed slopes.", tuple(panels))


def _fullest(runs: Sequence[Run], varied: sp.Symbol) -> list[Run]:
    """The line of the grid along one axis that shows the most different slopes."""
    lines: dict[tuple[int, ...], list[Run]] = {}
    for run in runs:
        rest = tuple(position for x, position in run.case.place.items() if x != varied)
        lines.setdefault(rest, []).append(run)
    return max(lines.values(), key=lambda line: len({_signed(x.exponent(x.claimed)) for x in line}))


def _title(line: Sequence[Run], symbols: Sequence[sp.Symbol]) -> str:
    """The parameters that the curves share. The smoothness may move with r."""
    shared = []
    for x in symbols:
        for shift, text in ((0, ""), (2, "2r + ")):
            if len({run.case.values[x] - shift * run.case.values[r] for run in line}) == 1:
                value = line[0].case.values[x] - shift * line[0].case.values[r]
                shared.append(f"{NAMES[x]} = {text}{str(value).replace('oo', '∞')}")
                break
    return ", ".join(shared)


def _curves(run: Run, varied: sp.Symbol) -> tuple[Curve, Curve]:
    def drawn(values: Array) -> tuple[float, ...]:
        return tuple(float(f"{value:.4g}") for value in values[_DRAWN])

    guide = run.claimed * run.high[-1] / run.claimed[-1]
    label = (
        f"{NAMES[varied]} = {run.case.shown(varied)}, slope {_signed(run.exponent(run.claimed))}"
    )
    return (
        Curve(label, drawn(run.x), drawn(run.high), "points"),
        Curve("", drawn(run.x), drawn(guide), "guide"),
    )


def _findings(run: Run, ranged: bool) -> list[str]:
    low, high = run.low / run.claimed, run.high / run.claimed
    rounding = decimal.ROUND_CEILING if ranged else decimal.ROUND_HALF_EVEN
    middle, *others = (_round(value, rounding) for value in (high[_AT], high[-1], high.max()))
    if ranged:
        middle = f"{_round(low[_AT], decimal.ROUND_FLOOR)} to {middle}"
        others = [f"≤ {value}" for value in others]
    return [_signed(run.exponent(run.claimed)), _signed(run.exponent(run.high)), middle, *others]


def _round(value: float, rounding: str) -> str:
    rounded = float(decimal.Context(prec=3, rounding=rounding).create_decimal(value))
    return f"{rounded:#.3g}".removesuffix(".")


def _signed(exponent: float) -> str:
    return f"{exponent:.3f}".replace("-", "−")


def _name(variable: sp.Symbol) -> str:
    return "δ" if variable == delta else str(variable)
