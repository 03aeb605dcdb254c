"""From one frame of samples to a fit."""

import math
import numbers
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from legdiff import _checks
from legdiff._cross import HyperbolicCross
from legdiff._errors import InputError
from legdiff._fitting._cross_method import CrossMethod
from legdiff._fitting._diagnosis import fit_warnings
from legdiff._fitting._even_nodes import with_even_nodes
from legdiff._fitting._result import Fit, Method
from legdiff._fitting._samples import check_order, make_samples
from legdiff._fitting._shrinkage import shrink
from legdiff._fitting._spectrum import MAX_TERMS, analyse, evaluate
from legdiff._types import Order


@dataclass(frozen=True)
class Options:
    """The checked arguments of `differentiate`, but for the data."""

    order: Order
    noise: float | None
    cross: bool
    n: int | None
    gamma: Fraction

    @classmethod
    def checked(cls, order: Any, noise: Any, method: Any, n: Any, gamma: Any) -> "Options":
        if method not in ("auto", "cross"):
            raise InputError(f'method must be "auto" or "cross", not {method!r}.')
        if noise is not None and not (
            isinstance(noise, numbers.Real) and 0 <= float(noise) < math.inf
        ):
            raise InputError(f"noise is one standard deviation, finite and >= 0, not {noise!r}.")
        if method == "auto" and (n is not None or _checks.exact(gamma, "gamma") != 1):
            raise InputError('n and gamma shape the cross, so they need method="cross".')
        order = _checks.order(order)
        if n is not None:
            n = HyperbolicCross(n, gamma, order).n
        exact = HyperbolicCross(1, gamma, (1, 0)).gamma
        return cls(order, None if noise is None else float(noise), method == "cross", n, exact)


def fit(values: Any, x: ArrayLike | None, y: ArrayLike | None, options: Options) -> Fit:
    """Fit one frame. Warnings are collected, not issued."""
    samples = with_even_nodes(make_samples(values, x, y))
    present = ~np.isnan(samples.values) if samples.count < samples.values.size else True
    check_order(options.order, samples.axes, present)
    if options.noise is not None and options.noise > 1e20 * samples.scale:
        raise InputError(f"noise={options.noise:g} dwarfs the values. Give it in their units.")
    noise_variance = None if options.noise is None else (options.noise / samples.scale) ** 2
    posterior, spectrum = shrink(samples, noise_variance)
    texts = fit_warnings(samples, spectrum, posterior.mean, posterior.effective_dof, noise_variance)
    method: Method = posterior
    if options.cross:
        filled = np.where(present, samples.values, evaluate(posterior.mean, samples.nodes))
        wide = analyse(
            filled, samples.nodes, samples.rounding, noise_variance, least=MAX_TERMS // 2
        )
        method = CrossMethod(wide, posterior, options.n, options.gamma)
    noise = (
        samples.scale * math.sqrt(posterior.variance) if options.noise is None else options.noise
    )
    return Fit(method, samples.axes, samples.offset, samples.scale, noise, present, texts)
