"""Values that were rounded to a coarse step.

Where the field moves by less than a step from one sample to the next, the errors form terraces.
They are then far larger in long waves than the q^2 / 12 of one sample would suggest.
"""

import numpy as np

from legdiff._fitting._model import Model
from legdiff._fitting._samples import Samples
from legdiff._types import Array

_MOST_LEVELS = 2000  # With more, neighbours are many steps apart, and the errors are white.
_DRAWS = 4


def find_step(samples: Samples) -> float:
    """The step of which all differences between values are multiples, or 0."""
    some = samples.values.ravel()[:: samples.values.size // 50_000 | 1]
    some = some[~np.isnan(some)]
    levels = np.unique(some)
    if not 3 <= len(levels) <= min(len(some) / 8, _MOST_LEVELS):
        return 0.0
    gaps = np.diff(levels)
    step = np.median(gaps[gaps < 1.5 * np.quantile(gaps, 0.25)])
    multiples = gaps / step
    # Printing a step such as 1/3 rounds it again, and outliers may lie anywhere.
    on_lattice = (np.abs(multiples - np.round(multiples)) < 0.05) & (multiples > 0.5)
    return float(step) if on_lattice.mean() > 0.8 else 0.0


def equivalent_variance(
    samples: Samples,
    fitted: Array,
    model: Model,
    tables: list[Array],
    step: float,
    dither: float,
    generator: np.random.Generator,
) -> float:
    """That of white noise which would disturb the model's fit as much as rounding does.

    The fitted values are rounded anew, after noise of variance `dither`. `tables` are the modes.
    """
    # Weak modes are dropped and strong ones kept whatever the noise: those between decide.
    emphasis = model.gains**2 * (1 - model.gains) ** 0.25
    total = 0.0
    for shift in (np.arange(_DRAWS) + 0.5) / _DRAWS * step:
        noisy = fitted + shift + generator.normal(0, np.sqrt(dither), fitted.shape)
        errors = step * np.round(noisy / step) - fitted - shift
        errors = np.nan_to_num(samples.to_grid(errors))
        total += np.vdot(emphasis, (tables[0].T @ errors @ tables[1]) ** 2) / _DRAWS
    return max(float(total / (emphasis.sum() or 1)), dither + step**2 / 12)
