"""The public entry to the fitting."""

import sys
from typing import TYPE_CHECKING, Any, Literal, overload

from numpy.typing import ArrayLike

from legdiff._errors import InputError
from legdiff._fitting._labelled import LabelledDerivative, aligned, differentiate_labelled
from legdiff._fitting._pipeline import Options, fit
from legdiff._fitting._progress import Progress, reporting
from legdiff._fitting._result import Derivative, issue
from legdiff._types import Order, Real

if TYPE_CHECKING:
    import xarray


@overload
def differentiate(
    values: "xarray.DataArray",
    x: str | None = None,
    y: str | None = None,
    order: Order = (1, 0),
    *,
    noise: ArrayLike | None = None,
    outliers: Literal["remove", "keep"] = "remove",
    method: Literal["auto", "cross"] = "auto",
    n: int | None = None,
    gamma: Real | str = 1,
    progress: Progress | None = None,
) -> LabelledDerivative: ...


@overload
def differentiate(
    values: ArrayLike,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    order: Order = (1, 0),
    *,
    noise: ArrayLike | None = None,
    outliers: Literal["remove", "keep"] = "remove",
    method: Literal["auto", "cross"] = "auto",
    n: int | None = None,
    gamma: Real | str = 1,
    progress: Progress | None = None,
) -> Derivative: ...


def differentiate(
    values: Any,
    x: Any = None,
    y: Any = None,
    order: Order = (1, 0),
    *,
    noise: ArrayLike | None = None,
    outliers: Literal["remove", "keep"] = "remove",
    method: Literal["auto", "cross"] = "auto",
    n: int | None = None,
    gamma: Real | str = 1,
    progress: Progress | None = None,
) -> Derivative | LabelledDerivative:
    """A partial derivative of noisy samples, with error bars and nothing to tune.

    `values[i, m]` is the sample at (x[i], y[m]), and NaN or masked if it is missing. An axis is
    its coordinates, in any order and with any spacing; or one number, the step; or None, for
    steps of 1. `order=(a, b)` is a derivatives in x and b in y, in the user's own units.
    Three vectors of one length are scattered samples: `values[i]` lies at (x[i], y[i]).

    For an `xarray.DataArray`, x and y name two dimensions, and each frame along the others is
    fitted alone. A Dask-backed array stays lazy.

    Whether the noise is correlated, varies in level or is coarse rounding is found from the data.
    `noise` is the standard deviation of one sample, or an array with that of each; it is estimated
    if not given. Outliers are set aside, unless `outliers="keep"`.

    `method="auto"` shrinks the Legendre coefficients under priors fitted to the data.
    `method="cross"` is the paper's: it cuts them to `HyperbolicCross(n, gamma, order)`, with n from
    the discrepancy principle if not given. `progress(fraction, stage)` is called as work goes on.

    Issues a `FitWarning` for each reason to distrust the result. Raises `InputError` for input
    that cannot be used, and past 50,000,000 samples in a frame, 100,000 along an axis, or
    100,000 scattered points.
    """
    # Whoever has a DataArray has imported xarray, so there is no need to load it here.
    labelled = "xarray" in sys.modules and isinstance(values, sys.modules["xarray"].DataArray)
    if labelled:
        noise = aligned(noise, values)
    options = Options.checked(order, noise, outliers, method, n, gamma)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of (fraction, stage), not {progress!r}.")
    result: Derivative | LabelledDerivative
    if labelled:
        result = differentiate_labelled(values, x, y, options, progress)
    else:
        with reporting(progress):
            result = fit(values, x, y, options).derivative(options.order)
        issue(result.warnings)
    if progress:
        progress(1.0, "done")
    return result
