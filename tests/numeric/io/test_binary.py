import gzip
import sys

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from legdiff import InputError


@pytest.fixture(params=["npz", "mat", "mat 7.3", "h5"])
def store(request, tmp_path):
    """Write named arrays in each format that has them."""
    path = tmp_path / f"data.{request.param.split()[0]}"

    def write(**arrays):
        if request.param == "npz":
            np.savez(path, **arrays)
        elif request.param == "mat":
            savemat(path, arrays)
        else:
            matlab = request.param == "mat 7.3"
            h5py = pytest.importorskip("h5py")
            with h5py.File(path, "w", userblock_size=512 * matlab) as file:
                for name, array in arrays.items():
                    file[name] = np.atleast_2d(array).T if matlab else array
            if matlab:
                with path.open("r+b") as stream:
                    stream.write(b"MATLAB 7.3 MAT-file")
        return path

    return write


def test_the_axes_lengths_tell_which_way_a_matrix_lies(store, read, field):
    for values in (field.values, field.values.T):
        assert read(store(x=field.x, y=field.y, u=values, step=0.5)).matches(field)


@pytest.mark.parametrize("indexing", ["xy", "ij"])
def test_a_meshgrid_tells_which_way_a_matrix_lies(store, read, field, indexing):
    x, y = np.meshgrid(field.x, field.y, indexing=indexing)
    values = field.values if indexing == "ij" else field.values.T
    assert read(store(X=x, Y=y, Z=values)).matches(field)


def test_three_vectors_are_a_long_table(store, read, field):
    x, y, u = np.transpose(field.points())
    assert read(store(u=u, y=y, x=x)).matches(field)


def test_a_square_matrix_is_warned_of_until_it_is_settled(store, read, field):
    field.x, field.values = field.x[:7], field.values[:7]
    path = store(x=field.x, y=field.y, u=field.values)
    assert "--transpose" in read(path).warnings
    np.testing.assert_array_equal(read(path).values, field.values.T)
    assert read(path, transpose=True).matches(field)


def test_several_fields_and_unknown_axes_need_a_choice(store, read, field):
    path = store(r=field.x, t=field.y, u=field.values, v=-field.values)
    with pytest.raises(InputError, match=r"2 fields .*--variable u"):
        read(path)
    with pytest.raises(InputError, match="--columns r,t,u"):
        read(path, variable="u")
    assert read(path, columns="r,t,u").matches(field)


def test_unusable_arrays_are_refused(store, read, field):
    with pytest.raises(InputError, match="two dimensions"):
        read(store(u=np.zeros((4, 5, 6))))
    with pytest.raises(InputError, match="does not fit"):
        read(store(x=field.x[1:-1], y=field.y, u=field.values))
    with pytest.raises(InputError, match=r"complex|real"):
        read(store(u=field.values * 1j))


def test_a_cut_file_is_refused(store, read, field):
    path = store(u=field.values)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match="Is it whole"):
        read(path)


def test_npy_holds_a_matrix_a_long_table_or_records(tmp_path, read, field):
    path = tmp_path / "data.npy"
    np.save(path, np.asfortranarray(field.values.T.round().astype(">i2")))
    np.testing.assert_array_equal(read(path).values, field.values.round())
    np.save(path, field.points())
    assert read(path).matches(field)
    np.save(path, np.rec.fromrecords([tuple(row[::-1]) for row in field.points()], names="u,y,x"))
    assert read(path).matches(field)


def test_a_pickle_is_not_loaded(tmp_path, read):
    np.save(tmp_path / "data.npy", np.array([[1, 2], [3, None]]), allow_pickle=True)
    with pytest.raises(InputError, match="pickled"):
        read(tmp_path / "data.npy")


def test_the_size_is_refused_from_the_header_alone(tmp_path, read):
    with (tmp_path / "data.npy").open("wb") as stream:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(stream, header)
    with pytest.raises(InputError, match="1,000,000,000,000 samples, past the limit"):
        read(tmp_path / "data.npy")


def test_other_formats_are_named(save, read):
    with pytest.raises(InputError, match="gzip"):
        read(save(gzip.compress(b"1,2,3")))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_table_is_found_anywhere_on_its_sheet(tmp_path, read, field):
    for rows in ([["x", "y", "u"], *field.points()], field.labelled("y\\x"), field.labelled(None)):
        placed = [["Plate 3"], [], *([None, *row] for row in rows)]
        path = workbook(tmp_path / "data.xlsx", notes=[["Load", 5]], data=placed)
        assert read(path).matches(field)


def test_several_sheets_need_a_choice(tmp_path, read, field):
    path = workbook(tmp_path / "data.xlsx", first=np.eye(5).tolist(), second=field.points())
    with pytest.raises(InputError, match=r"\(first, second\).*--sheet"):
        read(path)
    assert read(path, sheet="Second").matches(field)
    assert read(path, sheet=2).matches(field)


@pytest.fixture(params=["scipy", "h5netcdf"])
def netcdf(request, tmp_path):
    xarray = pytest.importorskip("xarray")

    def write(dims, values, coords, attrs=None, **encoding):
        data = xarray.Dataset({"u": (dims, values, attrs)}, coords)
        data.to_netcdf(tmp_path / "data.nc", engine=request.param, encoding={"u": encoding})
        return tmp_path / "data.nc"

    return write


def test_netcdf_dimensions_go_by_name_and_then_by_order(netcdf, read, field):
    x, y = field.x, field.y
    assert read(netcdf(("lon", "lat"), field.values, {"lon": x, "lat": y})).matches(field)
    assert read(netcdf(("t", "r"), field.values.T, {"r": x, "t": y})).matches(field)
    assert read(netcdf(("r", "t"), field.values, {"r": ("r", x, {"axis": "X"}), "t": y})).matches(
        field
    )


def test_netcdf_dimensions_can_be_named(netcdf, read, field):
    path = netcdf(("r", "t"), field.values, {"r": field.x, "t": field.y})
    assert read(path, columns="r,t,u").matches(field)
    with pytest.raises(InputError, match=r"has u\(r, t\)"):
        read(path, columns="r,r,u")


def test_netcdf_is_unpacked_and_its_gaps_are_missing(netcdf, read, field):
    values = field.values.copy()
    values[1, 2], values[3, 4] = np.nan, 3000
    packing = {"dtype": "int16", "scale_factor": 0.125, "_FillValue": 7}
    valid = {"valid_max": np.int16(20000)}
    grid = read(netcdf(("x", "y"), values, {"x": field.x, "y": field.y}, valid, **packing))
    values[3, 4] = np.nan
    np.testing.assert_allclose(grid.values, values, atol=0.125 / 2)


def test_a_netcdf_stack_needs_a_frame(netcdf, read, field):
    path = netcdf(
        ("x", "y", "time"), field.values[..., None] * [0, 1], {"x": field.x, "y": field.y}
    )
    with pytest.raises(InputError, match=r"2 frames along time.*--frame"):
        read(path)
    assert read(path, frame=2).matches(field)


def test_a_missing_extra_is_named(save, read, monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(InputError, match=r'pip install "\.\[xarray\]"'):
        read(save(b"CDF\x01\0\0\0\0"))
