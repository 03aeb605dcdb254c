"""Hold each of Section 6's statements against our own run of the experiment."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import sympy as sp

import legdiff
from legdiff_verify.claims._checks._exact import admits, completed, truth
from legdiff_verify.claims._checks._reading import GapError, definitions
from legdiff_verify.claims._exhibits import Field, Figure, Table
from legdiff_verify.claims._experiments._problems import DEGREE, GRID, ORDER, Problem
from legdiff_verify.claims._model import Outcome, Statement, Verdict
from legdiff_verify.claims.paper.notation import (
    delta,
    gamma,
    highest,
    lowest,
    mu,
    norm_derivative,
    norm_F,
    norm_xi,
    ours,
    printed,
    s,
    sigma,
)
from legdiff_verify.claims.paper.printed_tables import Column

SEEDS = 400


def _verdict(statement: Statement, cases: Sequence[dict[sp.Symbol, float]]) -> tuple[Verdict, int]:
    """The verdict on the cases that meet the hypotheses, and how many make the formula true."""
    exact = ({symbol: sp.Rational(repr(float(x))) for symbol, x in case.items()} for case in cases)
    points = [completed(statement, point) for point in exact]
    truths = [truth(statement.formula, point) for point in points if admits(statement, point)]
    if False in truths:
        return "not-reproduced", truths.count(True)
    return "reproduced" if truths and None not in truths else "undecided", truths.count(True)


def _scientific(value: float, digits: int = 3) -> str:
    return np.format_float_scientific(value, digits - 1, unique=False, exp_digits=1)


def _span(values: Sequence[float], pattern: str = "{:,.0f}") -> str:
    """From the least to the greatest, to two significant digits."""
    return " to ".join(pattern.format(float(f"{v:.2g}")) for v in (min(values), max(values)))


def _given(statement: Statement, symbol: sp.Symbol) -> sp.Expr:
    if symbol not in (known := definitions(statement)):
        raise GapError(f"the statement must fix {symbol}")
    return known[symbol]


def _gamma(statement: Statement) -> Fraction:
    return Fraction(str(_given(statement, gamma)))


def _figure(
    name: str, caption: str, problem: Problem, recovered: dict[Column, legdiff.Series]
) -> Figure:
    panels = [
        Field(f"δ = {column.delta}, n = {column.n}", series.grid(GRID, GRID))
        for column, series in recovered.items()
    ]
    return Figure(name, caption, (Field("exact", problem.derivative), *panels))


def check_norms(problem: Problem, statement: Statement) -> Outcome:
    """The class norm from the exact coefficients, and the derivative's norm by quadrature."""
    smoothness, power = (float(_given(statement, symbol)) for symbol in (mu, s))
    half, whole = (
        legdiff.class_norm(problem.coefficients(degree), smoothness, power)
        for degree in (DEGREE // 2, DEGREE)
    )
    size = problem.true_error(legdiff.Series([[0.0]]))
    verdict, _ = _verdict(statement, [{norm_F: whole, norm_derivative: size}])
    return Outcome(
        verdict,
        f"The class norm is {whole:.5f}, from the exact coefficients up to degree {DEGREE}; those "
        f"above degree {DEGREE // 2} add {_scientific(whole - half, 2)} of it. "
        f"The L2 norm of the derivative is {_scientific(size)}.",
    )


def check_quadrature_table(
    name: str, problem: Problem, columns: Sequence[Column], statement: Statement
) -> Outcome:
    """Table 2 or 3: the method on trapezoid-rule coefficients."""
    recovered = {
        c: legdiff.truncate(problem.trapezoid(c.n, c.step), ORDER, c.n, _gamma(statement))
        for c in columns
    }
    cases, rows, savings = [], [], []
    for column, series in recovered.items():
        true = problem.true_error(series)
        savings.append(100 * (1 - true / float(column.error_l2)))
        for metric, error in problem.grid_errors(series).items():
            theirs = column.errors[metric]
            cases.append({ours: error, printed: float(theirs)})
            setting = (column.delta, str(column.n), column.step, metric)
            figures = (theirs, _scientific(error), f"{error / float(theirs) - 1:+.1%}")
            rows.append((*setting, *figures, _scientific(true) if metric == "L2" else ""))
    verdict, close = _verdict(statement, cases)
    worst = max(abs(case[ours] / case[printed] - 1) for case in cases)
    evidence = (
        f"{close} of the {len(cases)} printed errors are within the tolerance of ours, and the "
        f"largest difference is {worst:.1%}."
    )
    if min(savings) > 0:
        evidence += f" The true L2 norms are {_span(savings)}% below the printed ones."
    header = ("δ", "n", "h", "metric", "printed", "ours", "difference", "true L2 norm")
    caption = "The exact derivative, and its recovery from trapezoid-rule coefficients."
    exhibits = (
        Table("The printed errors beside ours.", header, tuple(rows)),
        _figure(name, caption, problem, recovered),
    )
    return Outcome(verdict, evidence, exhibits=exhibits)


def check_noise_level(problem: Problem, columns: Sequence[Column], statement: Statement) -> Outcome:
    """The errors that the trapezoid rule really makes in the coefficients."""
    cases, rows = [], []
    for column in columns:
        errors = problem.trapezoid(column.n, column.step) - problem.coefficients(column.n)
        norms = [float(np.linalg.norm(errors.ravel(), p)) for p in (1, 2, math.inf)]
        cases += [{norm_xi: norm, delta: float(column.delta)} for norm in norms]
        rows.append((column.step, str(column.n), column.delta, *(_scientific(v, 2) for v in norms)))
    verdict, true = _verdict(statement, cases)
    ratios = [case[delta] / case[norm_xi] for case in cases]
    table = Table(
        "The norms of the trapezoid rule's errors in the coefficients with k, j ≤ n.",
        ("h", "n", "stated δ", "p = 1", "p = 2", "p = ∞"),
        tuple(rows),
    )
    evidence = (
        f"The statement holds in {true} of {len(cases)} cases. Against the exact coefficients, "
        f"the stated δ is {_span(ratios)} times the norm of the errors."
    )
    return Outcome(verdict, evidence, exhibits=[table])


def check_random_table(
    problem: Problem, columns: Sequence[Column], statement: Statement
) -> Outcome:
    """Table 1: one draw of random noise, which should lie within the spread of many."""

    def recover(column: Column, deviation: float, seed: int) -> legdiff.Series:
        exact = problem.coefficients(column.n)
        noise = deviation * np.random.default_rng(seed).standard_normal(exact.shape)
        return legdiff.truncate(exact + noise, ORDER, column.n, _gamma(statement))

    cases, stated, others, excess, factors, gaps, first = [], [], [], [], [], [], {}
    for column in columns:
        deviation = float(_given(statement, sigma).subs(delta, column.delta))
        first[column] = recover(column, deviation, 0)
        clean = problem.grid_errors(recover(column, 0, 0))
        loud, quiet = (
            [problem.grid_errors(recover(column, size, seed)) for seed in range(SEEDS)]
            for size in (deviation, deviation / problem.divisor)
        )
        for metric, theirs in column.errors.items():
            spread = np.quantile([e[metric] for e in loud], [0, 0.05, 0.5, 0.95, 1])
            scaled = np.quantile([e[metric] for e in quiet], [0.05, 0.5, 0.95])
            cases.append(
                {
                    lowest: spread[0],
                    printed: float(theirs),
                    highest: spread[-1],
                    delta: float(column.delta),
                }
            )
            excess.append(spread[2] / float(theirs))
            factors.append(max(scaled[1] / float(theirs), float(theirs) / scaled[1]))
            gaps.append(abs(clean[metric] / float(theirs) - 1))
            setting = (column.delta, str(column.n), metric, theirs)
            stated.append((*setting, *(_scientific(v, 2) for v in spread)))
            others.append((*setting, *(_scientific(v, 2) for v in (clean[metric], *scaled))))

    verdict, inside = _verdict(statement, cases)
    evidence = (
        f"{inside} of the {len(cases)} printed errors lie within the spread of {SEEDS} seeds. Our "
        f"medians are {_span(excess, '{:,g}')} times the printed errors. With no noise, ours are "
        f"within {math.ceil(100 * max(gaps))}% of the printed ones. With the noise added before "
        f"the division by {problem.divisor}, our medians are within a factor of "
        f"{math.ceil(10 * max(factors)) / 10}: a possible reading, not a known one."
    )
    head = ("δ", "n", "metric", "printed")
    exhibits = (
        Table(
            f"The errors over {SEEDS} seeds, with the noise as the paper states it.",
            (*head, "lowest", "5%", "median", "95%", "highest"),
            tuple(stated),
        ),
        Table(
            f"Other readings: no noise, and the noise divided by {problem.divisor}.",
            (*head, "no noise", "divided: 5%", "median", "95%"),
            tuple(others),
        ),
        _figure(
            "table-1",
            "The exact derivative, and its recovery under the stated noise with seed 0. "
            "Colours stop at the exact derivative's largest value.",
            problem,
            first,
        ),
    )
    return Outcome(verdict, evidence, exhibits=exhibits)
