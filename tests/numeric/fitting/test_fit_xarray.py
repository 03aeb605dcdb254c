"""DataArrays keep their labels, and Dask-backed stacks stay lazy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from legdiff import FitWarning, InputError, Series, differentiate

xarray = pytest.importorskip("xarray")
dask = pytest.importorskip("dask")


@pytest.fixture
def stack():
    """t * east^2 * north, stored with north descending and time in the middle."""
    north, t, east = np.linspace(5, 1, 9), np.array([1.0, 2.0, 3.0]), np.linspace(0, 2, 11)
    coords = {"north": ("north", north, {"units": "m"}), "t": t, "east": east, "run": "a"}
    values = np.einsum("i,j,k->ijk", north, t, east**2)
    return xarray.DataArray(values, coords, ("north", "t", "east"), attrs={"units": "K"})


def slope(data):
    return (2 * data.t * data.east * data.north).transpose(*data.dims)


def test_a_frame_keeps_its_dimensions_and_coordinates(stack):
    frame = stack.isel(t=1)
    result = differentiate(frame, "east", "north", (1, 0))
    xarray.testing.assert_allclose(result.values, slope(frame), atol=1e-12)
    assert result.std.coords.identical(frame.coords)
    assert result.values.attrs == {}  # The field's units are not its derivative's.
    assert isinstance(result.series, Series)
    assert (result.degrees, result.warnings) == ((2, 1), ())
    assert_allclose(result.derivative((2, 1)).values, 4)


def test_dimensions_called_x_and_y_need_no_naming_and_no_coordinates():
    data = xarray.DataArray(np.add.outer(np.arange(7), 3 * np.arange(8)), dims=("y", "x"))
    assert_allclose(differentiate(data).values, 3)


@pytest.mark.parametrize("names", [(), ("east", "up"), ("east", "east"), (np.arange(9), "east")])
def test_other_dimensions_must_be_named(stack, names):
    with pytest.raises(InputError, match="name two of its dimensions"):
        differentiate(stack, *names)


def test_an_empty_frame_does_not_lose_the_others(stack):
    stack[:, 1] = np.nan
    with pytest.warns(FitWarning, match="skipped"):
        result = differentiate(stack, "east", "north")
    xarray.testing.assert_allclose(result.values, slope(stack).where(stack.notnull()), atol=1e-12)
    assert [len(texts) for texts in result.warnings.values] == [0, 1, 0]


def test_a_lazy_stack_is_computed_on_a_cluster_and_not_before(stack):
    distributed = pytest.importorskip("distributed")

    def refuse(*args, **kwargs):
        raise AssertionError("computed too early")

    with dask.config.set(scheduler=refuse):
        result = differentiate(stack.chunk(t=1, east=4), "east", "north")
        second = result.derivative((2, 1))
    assert result.values.chunksizes["t"] == (1, 1, 1)
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=False,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            **options,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        first, mixed, noise, series = dask.compute(
            result.values, second.values, result.noise, result.series, scheduler=client
        )
    xarray.testing.assert_allclose(first, slope(stack), atol=1e-12)
    assert_allclose(mixed.sel(t=3), 6)
    assert noise.dims == ("t",)
    assert series.sel(t=2).item()(1.5, 4) == pytest.approx(18)


@pytest.mark.parametrize("lazy", [False, True])
def test_noise_levels_and_outliers_are_labelled_like_the_samples(stack, lazy):
    levels = (1e-3 * (1 + stack.east) * xarray.ones_like(stack)).transpose("t", "east", "north")
    stack[4, 1, 5] += 100
    result = differentiate(stack.chunk(t=1) if lazy else stack, "east", "north", noise=levels)
    outliers, models = dask.compute(result.outliers, result.noise_model)
    assert np.argwhere(outliers.values).tolist() == [[4, 1, 5]]
    assert_allclose(models.sel(t=2).item().level, levels.sel(t=2))
