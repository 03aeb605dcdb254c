"""The public entry to the fitting."""

import sys
from typing import TYPE_CHECKING, Any, Literal, overload

from numpy.typing import ArrayLike

from legdiff._fitting._labelled import LabelledDerivative, differentiate_labelled
from legdiff._fitting._pipeline import Options, fit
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
    noise: float | None = None,
    method: Literal["auto", "cross"] = "auto",
    n: int | None = None,
    gamma: Real | str = 1,
) -> LabelledDerivative: ...


@overload
def differentiate(
    values: ArrayLike,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    order: Order = (1, 0),
    *,
    noise: float | None = None,
    method: Literal["auto", "cross"] = "auto",
    n: int | None = None,
    gamma: Real | str = 1,
) -> Derivative: ...


def differentiate(
    values: Any,
    x: Any = None,
    y: Any = None,
    order: Order = (1, 0),
    *,
    noise: float | None = None,
    method: Literal["auto", "cross"] = "auto",
    n: int | None = None,
    gamma: Real | str = 1,
) -> Derivative | LabelledDerivative:
    """A partial derivative of noisy samples on a grid, with error bars and nothing to tune.

    `values[i, m]` is the sample at (x[i], y[m]), and NaN or masked if it is missing. An axis is
    its coordinates, in any order and with any spacing; or one number, the step; or None, for
    steps of 1. `order=(a, b)` is a derivatives in x and b in y, in the user's own units.

    For an `xarray.DataArray`, x and y name two dimensions, and each frame along the others is
    fitted alone. A Dask-backed array stays lazy.

    The noise is taken to be independent, of one standard deviation `noise`, which is estimated
    if not given. `method="auto"` shrinks the Legendre coefficients under priors fitted to the
    data. `method="cross"` is the paper's: it cuts them to `HyperbolicCross(n, gamma, order)`,
    with n from the discrepancy principle if not given.

    Issues a `FitWarning` for each reason to distrust the result. Raises `InputError` for input
    that cannot be used, and past 50,000,000 samples in a frame or 100,000 along an axis.
    """
    options = Options.checked(order, noise, method, n, gamma)
    # Whoever has a DataArray has imported xarray, so there is no need to load it here.
    if "xarray" in sys.modules and isinstance(values, sys.modules["xarray"].DataArray):
        return differentiate_labelled(values, x, y, options)
    result = fit(values, x, y, options).derivative(options.order)
    issue(result.warnings)
    return result
