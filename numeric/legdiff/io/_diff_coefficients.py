"""The paper's method on a file's coefficients, with the cross given or planned."""

import bisect
import math
from dataclasses import replace
from typing import Any

import numpy as np

import legdiff
from legdiff import HyperbolicCross, InputError, Plan, Series
from legdiff.internal import (
    Array,
    Domain,
    Indices,
    Order,
    Real,
    checks,
    half_width,
    least_n,
    lp_norm,
)
from legdiff.io._grid._coefficients import Coefficients
from legdiff.io._reading import Reading


def planned(
    table: Coefficients, reading: Reading, order: Order, domain: Domain, **problem: Any
) -> Plan:
    """The best plan whose cross the file reaches, with its bounds in the units of `domain`."""
    plan = legdiff.plan(order=order, **problem)
    if problem.get("n") is None and not _reaches(table, plan.n, plan.gamma, order):
        best, sizes = plan, range(least_n(plan.gamma, order), plan.n)
        reached = bisect.bisect(
            sizes, False, key=lambda n: not _reaches(table, n, best.gamma, order)
        )
        n = sizes[max(reached - 1, 0)] if sizes else best.n
        problem.update(n=n, gamma=best.gamma)
        plan = legdiff.plan(order=order, **problem)
        reading.warnings.append(
            f"The best cross has n = {best.n}, but the file's coefficients reach only n = {n}. "
            f"More of them would make the bound {plan.bound / best.bound:.3g} times smaller."
        )
    # Each derivative divides by a half width, and the L2 norm gains the root of both.
    powers = (0.5 if plan.metric == "L2" else 0.0) - np.array(order)
    with np.errstate(all="ignore"):
        scale = float(np.prod(np.array([*map(half_width, domain)]) ** powers))
    if not 0 < scale * plan.bound < math.inf:
        raise InputError("On this domain the bound is past the range of floats. Rescale it.")
    return replace(
        plan, bound=scale * plan.bound, truncation=scale * plan.truncation, noise=scale * plan.noise
    )


def truncated(
    table: Coefficients, reading: Reading, cross: HyperbolicCross, domain: Domain
) -> Series:
    """The derivative. A matrix must cover the cross; a long table may leave out its zeros."""
    if table.is_matrix and not _reaches(table, cross.n, cross.gamma, cross.order):
        raise InputError(
            f"The cross with n = {cross.n} needs {cross.shape[0]} x {cross.shape[1]} coefficients "
            f"(k by j), and {reading.path} has {table.shape[0]} x {table.shape[1]}. Lower --n, or "
            "see --transpose."
        )
    absent = 0

    def lookup(k: Indices, j: Indices) -> Array:
        nonlocal absent
        values, unlisted = table.at(k, j)
        absent += unlisted
        return values

    series = legdiff.truncate(lookup, cross.order, cross.n, cross.gamma, domain=domain)
    if absent:
        reading.warnings.append(
            f"{absent:,} of the cross's {len(cross):,} coefficients are not in the file, and were "
            "taken as 0. The result, and any bound, is right only if they are."
        )
    return series


def check_class(table: Coefficients, reading: Reading, problem: dict[str, Any]) -> None:
    """Warn if the coefficients show that the function is outside the class.

    No noise of size delta, in any l_p, moves a coefficient by more than delta. So shrinking
    each by delta gives a lower bound on the function's norm.
    """
    excess = np.abs(table.values) - float(problem["delta"])
    large = excess > 0
    if not large.any():
        return
    terms = np.log(excess[large])
    for index, mu in zip(table.indices(), checks.one_or_pair(problem["mu"], "mu"), strict=True):
        terms += float(mu) * np.log(index[large].clip(1))
    s, norm = float(problem.get("s", 2)), float(problem.get("norm", 1))
    least = terms.max() + math.log(lp_norm(np.exp(terms - terms.max()), s))
    if least > math.log(norm) + 1e-9:
        reading.warnings.append(
            f"The bound does not apply: it assumes a class norm of at most {norm:g}, and these "
            f"coefficients show one of about {math.exp(min(least, 700)):.3g} or more. "
            "Raise --norm or --delta, or lower --mu."
        )


def _reaches(table: Coefficients, n: int, gamma: Real, order: Order) -> bool:
    return bool(np.all(np.less_equal(HyperbolicCross(n, gamma, order).shape, table.shape)))
