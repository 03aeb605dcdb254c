"""What a fit found, for the summary and for the picture."""

from typing import Any

import numpy as np

from legdiff import Derivative
from legdiff.internal import Array
from legdiff.io._output._plot import Panel, Picture
from legdiff.io._reading import SampledField


def summarise(field: SampledField, fit: Derivative) -> dict[str, Any]:
    """The keys of the summary that only samples have."""
    missing, model = int(np.count_nonzero(np.isnan(field.values))), fit.noise_model
    levels = None if model.level is None else model.level[~np.isnan(field.values)]
    return {
        "value": field.names[2],
        "scattered": field.scattered,
        "samples": field.values.size - missing,
        "missing": missing,
        "outliers": int(np.count_nonzero(fit.outliers)),
        "n": fit.n,
        "noise": float(fit.noise),
        "noise_model": {
            "correlation": [*map(float, model.correlation)],
            "correlation_length": [*map(float, model.correlation_length)],
            "level": None if levels is None else [float(levels.min()), float(levels.max())],
            "step": None if model.step is None else float(model.step),
            "ambiguous": bool(model.ambiguous),
        },
        "degrees": [int(degree) for degree in fit.degrees],
    }


def illustrate(field: SampledField, fit: Derivative) -> Picture:
    """The data, the derivative, the residual and the uncertainty; the noise too, if it varies."""
    x, y, name = field.x, field.y, field.names[2]
    residual = field.values - (fit.series(x, y) if field.scattered else fit.series.grid(x, y))

    def sampled(values: Array) -> Array:
        return np.where(np.isnan(field.values), np.nan, values)

    panels = [
        Panel("Data" if name == "value" else f"Data: {name}", field.values, outliers=fit.outliers),
        Panel(f"Derivative of order {fit.order}", sampled(fit.values), signed=True),
        Panel("Residual: data minus fit", residual, signed=True, outliers=fit.outliers),
        Panel("Uncertainty (one std)", sampled(fit.std), colours="magma"),
    ]
    if (level := fit.noise_model.level) is not None:
        panels += [
            Panel("Residual over noise level", residual / level, True, outliers=fit.outliers),
            Panel("Noise level", sampled(level), colours="magma"),
        ]
    crosses = " Crosses mark the outliers." * bool(fit.outliers.any())
    found = (
        " ".join([f"The noise has a standard deviation of {fit.noise:.3g}.", *fit.notes]) + crosses
    )
    caption = [found, *(f"Warning: {warning}" for warning in fit.warnings)]
    return Picture(x, y, field.names[:2], panels, caption)
