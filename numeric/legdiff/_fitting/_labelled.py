"""DataArrays: named dimensions, kept coordinates, and stacks of frames that may be lazy."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from legdiff._errors import InputError
from legdiff._fitting._input import Axis, check_order, check_size, make_axes
from legdiff._fitting._pipeline import Options, fit
from legdiff._fitting._progress import Progress, reporting
from legdiff._fitting._result import Fit, issue
from legdiff._types import Order

if TYPE_CHECKING:
    from xarray import DataArray

_PER_FRAME = ("noise", "series", "degrees", "n", "warnings", "noise_model", "notes")


@dataclass(frozen=True, eq=False)
class LabelledDerivative:
    """A `Derivative` whose `values`, `std` and `outliers` are labelled as the input is.

    For one frame in memory the other attributes are those of a `Derivative`. For a stack, or a
    Dask-backed input, each is a DataArray with an entry for each frame, lazy if the input is.
    """

    values: "DataArray" = field(repr=False)
    std: "DataArray" = field(repr=False)
    order: Order
    noise: Any
    series: Any = field(repr=False)
    degrees: Any = field(repr=False)
    n: Any = field(repr=False)
    warnings: Any = field(repr=False)
    _stack: "_Stack" = field(repr=False)
    outliers: Any = field(default=None, repr=False)
    noise_model: Any = field(default=None, repr=False)
    notes: Any = field(default=None, repr=False)

    def derivative(self, order: Order) -> "LabelledDerivative":
        """Another derivative of the field, from the same fits. Orders do not add up."""
        return self._stack.derivative(order)


@dataclass(frozen=True)
class _Stack:
    """For each frame its `Fit`, or the reason why it has none."""

    fits: "DataArray"
    names: tuple[str, str]
    axes: tuple[Axis, Axis]
    dims: tuple[Any, ...]
    coords: Any

    def derivative(self, order: Order) -> LabelledDerivative:
        import xarray

        shape = len(self.axes[0]), len(self.axes[1])
        order = check_order(order, shape)
        values, std, outliers, *others = xarray.apply_ufunc(
            _derive_frames,
            self.fits,
            kwargs={"order": order, "shape": shape},
            output_core_dims=[*[self.names] * 3, *[()] * len(_PER_FRAME)],
            dask="parallelized",
            output_dtypes=[float, float, bool, float, *[object] * (len(_PER_FRAME) - 1)],
            dask_gufunc_kwargs={"output_sizes": dict(zip(self.names, shape, strict=True))},
        )
        values, std, outliers = (
            a.transpose(*self.dims).assign_coords(self.coords) for a in (values, std, outliers)
        )
        single = self.fits.ndim == 0 and self.fits.chunks is None
        per_frame = {
            name: array.item() if single else array.rename(name)
            for name, array in zip(_PER_FRAME, others, strict=True)
        }
        return LabelledDerivative(
            values.rename("derivative"),
            std.rename("std"),
            order,
            _stack=self,
            outliers=outliers.rename("outliers"),
            **per_frame,
        )


def aligned(noise: Any, data: "DataArray") -> Any:
    """Levels that have labels go with the samples by those, not by their order."""
    import xarray

    if not isinstance(noise, xarray.DataArray):
        return noise
    try:
        return xarray.align(noise, data, join="exact")[0].broadcast_like(data).transpose(*data.dims)
    except ValueError:
        raise InputError("noise must have the dimensions and coordinates of the values.") from None


def differentiate_labelled(
    data: "DataArray", x: Any, y: Any, options: Options, progress: Progress | None
) -> LabelledDerivative:
    """Check all that can be checked without the values, then fit each frame."""
    import xarray

    names = "x" if x is None else x, "y" if y is None else y
    if (
        not all(isinstance(name, str) and name in data.dims for name in names)
        or names[0] == names[1]
    ):
        raise InputError(
            f"For a DataArray, x and y must name two of its dimensions, {data.dims}, "
            f'as in differentiate(data, "{data.dims[-1] if data.dims else "x"}", ...).'
        )
    shape = data.sizes[names[0]], data.sizes[names[1]]
    check_size(shape)
    axes = make_axes(data[names[0]].to_numpy(), data[names[1]].to_numpy(), shape)
    check_order(options.order, shape)
    levels = []
    if options.noise is not None and options.noise.ndim:
        if options.noise.shape != data.shape:
            raise InputError(
                f"noise has shape {options.noise.shape}, and the DataArray {data.shape}. "
                "Give one standard deviation, or one for each sample."
            )
        levels, options = [data.copy(data=options.noise)], replace(options, noise=None)
    if data.chunks is not None:
        data, progress = data.chunk(dict.fromkeys(names, -1)), None
    fits = xarray.apply_ufunc(
        _fit_frames,
        data,
        *levels,
        kwargs={"axes": axes, "options": options, "strict": data.ndim == 2, "progress": progress},
        input_core_dims=[names] * (1 + len(levels)),
        dask="parallelized",
        output_dtypes=[object],
        keep_attrs=False,
    )
    return _Stack(fits, names, axes, data.dims, data.coords).derivative(options.order)


def _fit_frames(
    frames: Any,
    levels: Any = None,
    *,
    axes: tuple[Axis, Axis],
    options: Options,
    strict: bool,
    progress: Progress | None,
) -> Any:
    """One unusable frame, such as a dropped one, must not lose the rest of a recording."""
    fits = np.empty(frames.shape[:-2], dtype=object)
    for done, index in enumerate(np.ndindex(fits.shape)):
        own = options if levels is None else replace(options, noise=levels[index])
        try:
            with reporting(progress, done / fits.size, 1 / fits.size):
                fits[index] = fit(frames[index], axes[0].points, axes[1].points, own)
        except InputError as error:
            if strict:
                raise
            fits[index] = f"A frame was skipped, and its derivative is NaN. {error}"
    return fits


def _derive_frames(fits: Any, order: Order, shape: tuple[int, int]) -> tuple[Any, ...]:
    fits = np.asarray(fits, dtype=object)
    values, std = (np.full(fits.shape + shape, np.nan) for _ in range(2))
    outliers = np.zeros(values.shape, dtype=bool)
    per_frame = {name: np.empty(fits.shape, dtype=object) for name in _PER_FRAME}
    per_frame["noise"] = np.full(fits.shape, np.nan)
    for index, frame in np.ndenumerate(fits):
        if isinstance(frame, Fit):
            result = frame.derivative(order)
            values[index], std[index], outliers[index] = result.values, result.std, result.outliers
            for name, array in per_frame.items():
                array[index] = getattr(result, name)
        else:
            per_frame["warnings"][index], per_frame["notes"][index] = (frame,), ()
        issue(tuple(per_frame["warnings"][index]))
    return values, std, outliers, *per_frame.values()
