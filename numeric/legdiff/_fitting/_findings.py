"""What was found about the noise: as data, and as sentences."""

from dataclasses import dataclass, field

import numpy as np

from legdiff._fitting._samples import Flags
from legdiff._types import Array

_NOTICEABLE = 0.05  # correlation


@dataclass(frozen=True, eq=False)
class NoiseModel:
    """What `differentiate` found about the noise. The defaults are white noise of one level."""

    correlation: tuple[float, float] = (0.0, 0.0)
    """Between neighbouring samples, along x and along y."""
    correlation_length: tuple[float, float] = (1.0, 1.0)
    """How many samples along x, and along y, say as much as one independent sample."""
    level: Array | None = field(default=None, repr=False)
    """The standard deviation of each sample, if it varies."""
    step: float | None = None
    """The step to which the values were rounded, if that is much of their noise."""
    ambiguous: bool = False
    """Whether fine structure in the samples may as well be correlated noise as real detail."""


def notes(model: NoiseModel, outliers: Flags, present: Flags) -> tuple[str, ...]:
    """A sentence for each way in which the samples differ from a field with white noise."""
    texts = []
    along = [
        f"{rho:.2f} along {name}"
        for rho, name in zip(model.correlation, "xy", strict=True)
        if rho >= _NOTICEABLE
    ]
    if along:
        texts.append(
            f"The noise is correlated between neighbours, by {' and '.join(along)}, "
            "as overlapping windows make it."
        )
    if model.level is not None:
        levels = model.level[present]
        texts.append(
            f"The noise level varies from {levels.min():.2g} to {levels.max():.2g}, "
            "and the samples are weighted by it."
        )
    if model.step:
        texts.append(f"The values are rounded to steps of {model.step:.4g}, which counts as noise.")
    if count := int(np.count_nonzero(outliers)):
        total = f"{np.count_nonzero(present):,} samples"
        texts.append(
            f"1 of {total} was set aside as an outlier."
            if count == 1
            else f"{count:,} of {total} were set aside as outliers."
        )
    return tuple(texts)
