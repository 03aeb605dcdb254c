import gzip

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
                    if matlab and np.iscomplexobj(array):
                        array = np.rec.fromarrays([array.real, array.imag], names="real,imag")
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
    with pytest.raises(InputError, match="It needs a matrix"):
        read(store(u=np.zeros(4)))
    with pytest.raises(InputError, match="does not fit"):
        read(store(x=field.x[1:-1], y=field.y, u=field.values))
    with pytest.raises(InputError, match=r"complex|real"):
        read(store(u=field.values * 1j))


def test_a_negligible_imaginary_part_is_left_out(store, read, field):
    found = read(store(x=field.x, t=field.y, u=field.values + 1e-9j))
    assert found.matches(field)
    assert "imaginary part" in found.notes


def test_the_name_of_a_file_does_not_matter(store, read, field):
    path = store(x=field.x, y=field.y, u=field.values)
    for name in ("data", "other.nc", "other.mat", "other.csv"):
        path = path.rename(path.with_name(name))
        assert read(path).matches(field)


def test_a_stack_gives_the_slice_that_is_asked_for(store, read, field):
    stack = field.values[:, None] * np.arange(3)[:, None]
    path = store(x=field.x, y=field.y, t=np.array([0.1, 0.1 + 0.2, 0.5]), u=stack)
    assert read(path, select={"t": 0.3}).matches(field)
    assert read(path, frame=2).matches(field)
    with pytest.raises(InputError, match=r"no slice .* t = 0.4. It takes the values 0.1, "):
        read(path, select="t=0.4")


def test_the_nodes_of_a_mesh_are_read_and_its_elements_are_not(store, read):
    x, y, u = np.random.default_rng(0).random((3, 40))
    found = read(store(x=x, y=y, u=u, triangles=np.arange(150).reshape(50, 3) % 40))
    np.testing.assert_array_equal([found.x, found.y, found.values], [x, y, u])
    found = read(store(x=x, y=y, u=np.stack([-u, u, 2 * u])), frame=2)
    np.testing.assert_array_equal([found.x, found.y, found.values], [x, y, u])


def test_a_rotated_meshgrid_is_scattered(store, read, field):
    x, y = np.meshgrid(field.x, field.y, indexing="ij")
    found = read(store(X=x + y / np.e, Y=y - x / np.e, Z=field.values))
    np.testing.assert_array_equal(found.y, (y - x / np.e).ravel())
    np.testing.assert_array_equal(found.values, field.values.ravel())


def test_each_group_has_its_own_axes_behind_a_user_block(tmp_path, read, field):
    with pytest.importorskip("h5py").File(tmp_path / "data", "w", userblock_size=2048) as file:
        for group, shift in (("a", 5), ("b", 0), ("c", 7)):
            file[f"{group}/x"], file[f"{group}/y"] = field.x + shift, field.y
            file[f"{group}/u"] = field.values * 4
        file["b/u"].attrs["scale_factor"] = 0.25
    assert read(tmp_path / "data", variable="b/u").matches(field)


def test_matlab_4_is_known_by_its_header(tmp_path, read, field):
    savemat(tmp_path / "data.bin", {"x": field.x, "y": field.y, "u": field.values}, format="4")
    assert read(tmp_path / "data.bin").matches(field)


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


def test_formats_on_far_empty_cells_change_nothing(tmp_path, read, field):
    book = openpyxl.load_workbook(workbook(tmp_path / "data.xlsx", data=field.points()))
    for cell in ("XFD1", "A1048576"):
        book.active[cell].number_format = "0.00"
    book.save(tmp_path / "data.xlsx")
    assert read(tmp_path / "data.xlsx").matches(field)


def test_booleans_flag_a_table_and_take_no_position(tmp_path, read, field):
    x, y, u = np.transpose(field.points())
    columns = {"chosen": u < 900, "a": x, "b": y, "u": u}
    np.savez(tmp_path / "data.npz", **columns)
    np.save(tmp_path / "data.npy", np.rec.fromarrays([*columns.values()], names=[*columns]))
    for name in ("data.npz", "data.npy"):
        for options in ({}, {"columns": "1,2,3"}):
            found = read(tmp_path / name, **options)
            np.testing.assert_array_equal(found.values, field.values)
            assert '--valid "chosen == 1"' in found.warnings


def test_one_mask_serves_every_frame(tmp_path, read, field):
    good = field.values < 900
    np.savez(tmp_path / "data.npz", x=field.x, y=field.y, u=[field.values.T] * 2, valid=good)
    assert '--valid "valid > 0"' in read(tmp_path / "data.npz", frame=1).warnings
    field.values = np.where(good, field.values, np.nan)
    assert read(tmp_path / "data.npz", frame=1, valid="valid > 0").matches(field)


def test_components_are_not_taken_for_an_axis(tmp_path, read, field):
    np.save(tmp_path / "data.npy", np.dstack([-field.values.T, field.values.T]))
    np.testing.assert_array_equal(read(tmp_path / "data.npy", frame=2).values, field.values)


def test_a_matrix_of_points_places_a_vector_of_values(tmp_path, read):
    x, y, u = np.random.default_rng(0).random((3, 40))
    np.savez(tmp_path / "data.npz", points=np.c_[x, y, 0 * x], u=u)
    found = read(tmp_path / "data.npz")
    np.testing.assert_array_equal([found.x, found.y, found.values], [x, y, u])


def test_hdf5_coordinates_are_found_through_links_and_in_other_groups(tmp_path, read, field):
    with pytest.importorskip("h5py").File(tmp_path / "data", "w") as file:
        file.update({"a/x": field.x, "a/y": field.y, "b/u": field.values, "c/u": field.values})
        file["b/x"], file["b/y"] = file["a/x"], file["a/y"]
        file.update({"d/x": field.x * 2, "d/y": field.y * 2})
    assert read(tmp_path / "data", variable="b/u").matches(field)
    assert "--columns a/x,a/y,c/u" in read(tmp_path / "data", variable="c/u").warnings


def test_hdf5_scales_can_be_done_without(tmp_path, read, field):
    with pytest.importorskip("h5py").File(tmp_path / "data", "w") as file:
        file.update({"x": field.x, "y": field.y, "u": field.values.T})
        for dim, name in zip(file["u"].dims, "yx", strict=True):
            file[name].make_scale()
            dim.attach_scale(file[name])
    assert read(tmp_path / "data").matches(field)
    assert read(tmp_path / "data", layout="matrix").x.tolist() == [*range(8)]


def test_other_kinds_of_arrays_do_not_hide_real_ones(tmp_path, read, field):
    x, y, u = np.transpose(field.points())
    for arrays in ({"x": x, "y": y, "u": u}, {"x": field.x, "y": field.y, "u": field.values}):
        np.savez(tmp_path / "a.npz", **arrays, spectrum=1j * arrays["u"], log=np.ones(99, bool))
        assert read(tmp_path / "a.npz").matches(field)
