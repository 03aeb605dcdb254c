import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from legdiff import InputError

netCDF4 = pytest.importorskip("netCDF4")
FORMATS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]


@pytest.fixture
def netcdf(tmp_path):
    """Write variables, each as (dimensions, stored values) or with its attributes as well."""

    def write(form="NETCDF4", group=None, **variables):
        with netCDF4.Dataset(tmp_path / "data.h5", "w", format=form) as root:
            root.title = "Made up"
            for name, (dims, values, *attrs) in variables.items():
                values, attrs = np.asarray(values), dict(*attrs)
                for dim, size in zip(dims.split(), values.shape, strict=True):
                    if dim not in root.dimensions:
                        root.createDimension(dim, size)
                place = root.createGroup(group) if group and values.ndim > 1 else root
                fill = attrs.pop("_FillValue", None)
                variable = place.createVariable(name, values.dtype, dims.split(), fill_value=fill)
                variable.set_auto_maskandscale(False)
                variable.setncatts(attrs)
                variable[:] = values
        return tmp_path / "data.h5"

    return write


@st.composite
def packed_variables(draw):
    dtype = np.dtype(draw(st.sampled_from(["i1", "i2", "i4", "f4", "f8"])))
    stored = np.arange(-21, 21).reshape(6, 7).astype(dtype) * dtype.type(5)
    stored[2, 3] = netCDF4.default_fillvals[dtype.str[1:]]
    cell = st.sampled_from(stored.ravel()[[0, 5, 30, 41]].tolist()).map(dtype.type)
    optional = {
        "_FillValue": cell,
        "missing_value": st.lists(cell, min_size=1, max_size=2).map(np.array),
        "scale_factor": st.sampled_from([0.01, -2.5]),
        "add_offset": st.just(273.15),
    }
    low, high = dtype.type(-50), dtype.type(50)
    if dtype.kind == "i" and draw(st.booleans()):
        optional["_Unsigned"], low, high = st.just("true"), dtype.type(5), dtype.type(-10)
        ranges = [{}, {"valid_min": low}]
    else:
        ranges = [{}, {"valid_min": low}, {"valid_max": high}]
    attrs = draw(st.fixed_dictionaries({}, optional=optional))
    if low < high or "_Unsigned" in attrs:
        ranges.append({"valid_range": np.array([low, high])})
    return stored, attrs | draw(st.sampled_from(ranges))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(packed_variables(), st.sampled_from(FORMATS), st.booleans())
def test_values_and_gaps_are_those_of_the_netcdf4_library(netcdf, read, packed, form, installed):
    path = netcdf(form, u=("y x", *packed))
    with netCDF4.Dataset(path) as file:
        expected = np.ma.filled(file["u"][:].astype(float), np.nan)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("legdiff.io._grid._missing._mask_sentinels", lambda values, _: values)
        if not installed and form != "NETCDF3_64BIT_DATA":
            patch.setitem(sys.modules, "netCDF4", None)
        np.testing.assert_allclose(read(path).values.T, expected, rtol=1e-6)


COUNTS = np.arange(20, 230, 5).reshape(6, 7)


@pytest.mark.parametrize(
    ("stored", "attrs", "meant", "warned"),
    [
        (COUNTS.astype("i1"), {"valid_range": np.int16([0, 255])}, COUNTS, False),
        ((-COUNTS).astype("u2"), {"_Unsigned": "false"}, -COUNTS, False),
        (COUNTS.astype("i1"), {"_Unsigned": "true", "valid_max": np.int16(300)}, COUNTS, False),
        (COUNTS * 1.0, {"scale_factor": 0.5, "valid_min": 0.0}, COUNTS / 2, False),
        (COUNTS * 1.0, {"scale_factor": 0.125, "valid_max": 30.0}, COUNTS / 8, False),
        (COUNTS.astype("i2"), {"scale_factor": 0.5, "valid_max": 200.0}, COUNTS / 2, True),
        (COUNTS * 1.0, {"missing_value": "none"}, COUNTS, True),
        (COUNTS * 1.0, {"valid_range": [300.0, 0.0]}, COUNTS, True),
        (COUNTS.astype("i2"), {"ScaleFactor": 0.5}, COUNTS, True),
        (COUNTS.astype("i2"), {"nodata": 20}, COUNTS, True),
    ],
)
def test_odd_attributes_lose_no_samples(netcdf, read, stored, attrs, meant, warned):
    found = read(netcdf(u=("y x", stored, attrs)), dx=1, dy=1)
    np.testing.assert_array_equal(found.values.T, meant)
    assert bool(found.warnings) == warned


def test_the_default_fill_of_bytes_can_be_taken_as_data(netcdf, read):
    path = netcdf(u=("y x", np.uint8(COUNTS + 30)))
    assert "--missing none" in read(path).warnings
    assert read(path, missing="none").values.max() == 255


def test_an_axis_is_kept_past_its_valid_range(netcdf, read, field):
    x = ("x", field.x, {"valid_range": [0.0, 1.0]})
    assert read(netcdf(u=("x y", field.values), x=x, y=("y", field.y))).matches(field)


def test_a_coordinate_that_another_variable_declares_is_used(netcdf, read, field):
    other = ("a b", field.values, {"coordinates": "r t"})
    path = netcdf(u=("b a", field.values.T), v=other, r=("a", field.x), t=("b", field.y))
    assert read(path, variable="u").matches(field)


def test_a_grid_that_moves_is_no_list_of_stations(netcdf, read, field):
    track = {name: ("time", [3, 4]) for name in ("time", "lon", "lat")}
    u = ("time x y", [-field.values, field.values])
    assert read(netcdf(u=u, x=("x", field.x), y=("y", field.y), **track), frame=2).matches(field)


def test_a_frame_is_suggested_where_a_coordinate_cannot_tell_it(netcdf, read, field):
    path = netcdf(u=("t z x y", [[field.values] * 2] * 2), t=("t", [5, 5]))
    with pytest.raises(InputError, match=r"as in --frame 1 --select z=0\.$"):
        read(path)


@pytest.mark.parametrize("ends", [[150, 400], [150.5, 400.5]])
def test_a_valid_range_in_physical_units_is_applied_in_them(netcdf, read, ends):
    stored = np.arange(-20_000, 22_000, 1000, dtype="i2").reshape(6, 7)
    attrs = {"scale_factor": 0.01, "add_offset": 295.0, "valid_range": np.float32(ends)}
    expected = np.where(abs(stored + 2000) <= 12_500, stored * 0.01 + 295, np.nan)
    np.testing.assert_allclose(read(netcdf(u=("y x", stored, attrs))).values.T, expected)


@pytest.mark.parametrize(
    "attrs",
    [
        {"axis": "X"},
        {"units": "degrees_east"},
        {"units": "degreeE"},
        {"standard_name": "longitude"},
    ],
)
def test_attributes_tell_x_from_y(netcdf, read, field, attrs):
    path = netcdf(u=("r t", field.values), r=("r", field.x, attrs), t=("t", field.y))
    assert read(path).matches(field)


@pytest.mark.parametrize("form", FORMATS)
def test_dimensions_go_by_name_and_then_by_order(netcdf, read, field, form):
    x, y = field.x, field.y
    path = netcdf(form, u=("lon lat", field.values), lon=("lon", x), lat=("lat", y))
    assert read(path).matches(field)
    path = netcdf(form, u=("t r", field.values.T), r=("r", x), t=("t", y))
    assert read(path).matches(field)
    np.testing.assert_array_equal(read(path, columns="t,r,u").values, field.values.T)
    with pytest.raises(InputError, match=r"dimensions t \(7\), r \(8\)"):
        read(path, columns="r,r,u")


def test_a_variable_in_a_group_finds_the_coordinates_above_it(netcdf, read, field):
    path = netcdf(group="a/b", u=("x y", field.values), x=("x", field.x), y=("y", field.y))
    for variable in (None, "u", "a/b/u", "/a/b/u"):
        assert read(path, variable=variable).matches(field)


def test_further_dimensions_are_selected_by_value_date_or_frame(netcdf, read, field):
    path = netcdf(
        u=("time level x y", np.multiply.outer([[0, 2, 3], [4, 5, 1]], field.values)),
        time=("time", [0, 36], {"units": "hours since 2020-02-28"}),
        level=("level", np.float32([0.1, 0.2, 0.3])),
        x=("x", field.x),
        y=("y", field.y),
    )
    with pytest.raises(InputError, match=r"as in --select time=0 --select level=0\.1\.$"):
        read(path)
    assert read(path, select=["time=36", "level=0.3"]).matches(field)
    assert read(path, select=["time=2020-02-29T12:00", "level=0.3"]).matches(field)
    assert read(path, select="level=0.3", frame=2).matches(field)
    assert read(path, select={"time": 0, "y": 10}).names[:2] == ("x", "level")


def test_a_variable_of_flags_is_no_field_and_can_be_applied(netcdf, read, field):
    flags = (field.values.T > 900).astype("i1")
    path = netcdf(
        u=("x y", field.values),
        state=("y x", flags, {"flag_values": np.int8([0, 1])}),
        x=("x", field.x),
        y=("y", field.y),
    )
    assert '--valid "state == 0"' in read(path).warnings
    field.values = np.where(flags.T, np.nan, field.values)
    assert read(path, valid="state == 0").matches(field)


@pytest.mark.parametrize(("name", "attrs"), [("mask", {"_FillValue": 0}), ("region", {})])
def test_flags_are_seen_by_their_gaps_or_their_values(netcdf, read, field, name, attrs):
    flags = ("x y", np.int8(field.values < 900), attrs)
    path = netcdf(u=("x y", field.values), **{name: flags})
    assert f'--valid "{name} == 1"' in read(path, variable="u").warnings


@pytest.mark.parametrize("order", [np.arange(8), np.r_[4:8, 0:4]])
def test_longitudes_continue_across_180_degrees(netcdf, read, field, order):
    field.x = 176 + np.arange(8.0)
    lon = ((field.x + 180) % 360 - 180)[order]
    path = netcdf(u=("lon y", field.values[order]), lon=("lon", lon), y=("y", field.y))
    assert read(path).matches(field)


def test_stations_and_mesh_nodes_are_scattered(netcdf, read):
    x, y, u = np.random.default_rng(0).random((3, 40))
    places = {"a": ("n", x, {"units": "degrees_east"}), "b": ("n", y, {"units": "degrees_north"})}
    for variable, options in ((("n", u), {}), (("t n", [-u, u]), {"select": "t=1"})):
        found = read(netcdf(u=variable, **places), **options)
        np.testing.assert_array_equal([found.x, found.y, found.values], [x, y, u])


def test_a_section_is_a_grid_although_it_has_longitudes(netcdf, read, field):
    places = {"lon": ("s", field.x / 9), "lat": ("s", field.x / 7)}
    path = netcdf(u=("z s", field.values.T), s=("s", field.x), z=("z", field.y), **places)
    assert read(path).matches(field)
    path = netcdf(u=("z s", field.values.T), s=("s", range(8)), z=("z", field.y), **places)
    assert read(path).values.shape == (8, 7)
    assert read(path, select="z=10").values.shape == (8,)


def test_a_section_along_a_meridian_keeps_the_order_of_its_dimensions(netcdf, read, field):
    latitude = ("a", field.x, {"units": "degrees_north"})
    pressure = ("p", field.y, {"units": "hPa"})
    assert read(netcdf(u=("p a", field.values.T), a=latitude, p=pressure)).matches(field)
    assert read(netcdf(u=("p a", field.values.T), a=latitude)).names[0] == "p"


def test_coordinates_of_two_dimensions_are_used_or_pointed_out(netcdf, read, field):
    x, y = np.meshgrid(field.x, field.y, indexing="ij")
    u = ("i j", field.values, {"coordinates": "lon lat"})
    assert read(netcdf(u=u, lon=("i j", x), lat=("i j", y))).matches(field)
    path = netcdf(u=u, lon=("i j", x + y / np.e), lat=("i j", y - x / np.e))
    assert "--columns lon,lat,u" in read(path).warnings
    np.testing.assert_array_equal(read(path, columns="lon,lat,u").y, (y - x / np.e).ravel())
    path = netcdf(u=u, lon=("i j", x), lat=("i j", y), i=("i", range(8)), j=("j", range(7)))
    assert "--columns lon,lat,u" in read(path).warnings


@pytest.mark.parametrize("form", FORMATS)
def test_a_file_that_lacks_its_last_number_is_refused(netcdf, read, field, form):
    path = netcdf(form, x=("x", field.x, {"units": "m"}), u=("x y", field.values))
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(InputError, match="Is it whole"):
        read(path)


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_other_programs_files_are_read(tmp_path, read, field, engine, monkeypatch):
    xarray = pytest.importorskip("xarray")
    data = xarray.Dataset({"u": (("x", "y"), field.values)}, {"x": field.x, "y": field.y})
    data.expand_dims("time").to_netcdf(tmp_path / "data.nc", engine=engine, unlimited_dims=["time"])
    assert read(tmp_path / "data.nc").matches(field)
    for module in ["netCDF4", *["h5py"] * (engine == "scipy")]:
        monkeypatch.setitem(sys.modules, module, None)
    assert read(tmp_path / "data.nc").matches(field)


def test_a_missing_extra_is_named(save, read, monkeypatch):
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(InputError, match=r'pip install "\.\[formats\]"'):
        read(save(b"CDF\x05\0\0\0\0"))
