"""The formats of maps and of instruments."""

import struct

import numpy as np
import pytest
import tifffile

from legdiff import InputError

ROWS = np.array([[1.5, 2, 3, 7], [4, np.nan, 6, 8], [9, 8, 5, 1]])


def words(numbers, width):
    """Numbers between blanks, wrapped after `width` of them."""
    cells = [*map(str, np.ravel(numbers))]
    return "".join(" ".join(cells[at : at + width]) + "\n" for at in range(0, len(cells), width))


def test_an_esri_raster_without_a_mark_has_the_default_one(save, read):
    header = "ncols 4\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
    deep = ROWS * -2000  # So that -9999 is among the data.
    path = save(header + words(np.nan_to_num(deep, nan=-9999), 4))
    np.testing.assert_array_equal(read(path).values.T, deep)
    assert read(path, missing="none").values[1, 1] == -9999


BLANKED = np.nan_to_num(ROWS, nan=1.70141e38)
SURFER = [
    b"DSAA\n4 3\n10 16\n0 1\n1 9\n" + words(BLANKED, 3).encode(),
    struct.pack("<4s2h6d", b"DSBB", 4, 3, 10, 16, 0, 1, 1, 9) + BLANKED.astype("<f4").tobytes(),
    struct.pack("<4s2i4s3i8d", b"DSRB", 4, 2, b"GRID", 72, 3, 4, 10, 0, 2, 0.5, 1, 9, 0, -1)
    + struct.pack("<4si12d", b"DATA", 96, *np.nan_to_num(ROWS, nan=-1).ravel()),
    struct.pack("<4s2i4s3i8d", b"DSRB", 4, 1, b"GRID", 72, 3, 4, 10, 0, 2, 0.5, 1, 9, 0, 50)
    + struct.pack("<4si12d", b"DATA", 96, *np.nan_to_num(ROWS, nan=70).ravel()),
]


@pytest.mark.parametrize("content", SURFER, ids=["text", "6", "7", "7, blank from a value up"])
def test_a_surfer_grid_is_south_first_and_must_be_whole(save, read, content):
    grid = read(save(content))
    assert (grid.x.tolist(), grid.y.tolist(), grid.warnings) == ([10, 12, 14, 16], [0, 0.5, 1], "")
    np.testing.assert_array_equal(grid.values.T, ROWS)
    for length in (20, -8):
        with pytest.raises(InputError, match="whole"):
            read(save(content[:length]))


@pytest.fixture
def tiff(tmp_path):
    def write(pixels, *tags, **options):
        extra = [(code, kind, len(value), value, True) for code, kind, value in tags]
        tifffile.imwrite(tmp_path / "image", pixels, extratags=extra, **options)
        return tmp_path / "image"

    return write


@pytest.mark.parametrize(
    "options", [{}, {"bigtiff": True, "byteorder": ">"}, {"compression": "lzw", "predictor": True}]
)
def test_a_plain_tiff_is_a_matrix(tiff, read, options):
    grid = read(tiff(ROWS.astype("f4"), **options), dx=2, dy=-1, origin=(0, 2))
    assert (grid.x.tolist(), grid.y.tolist(), grid.warnings) == ([0, 2, 4, 6], [2, 1, 0], "")
    np.testing.assert_array_equal(grid.values.T, ROWS)


@pytest.mark.parametrize(("raster_type", "x", "y"), [(1, 105, 48), (2, 100, 50)])
@pytest.mark.parametrize(
    "tags",
    [
        [(33550, "d", (10, 4, 0)), (33922, "d", (1, 2, 0, 110, 42, 0))],
        [(34264, "d", (10, 0, 0, 100, 0, -4, 0, 50, 0, 0, 0, 0, 0, 0, 0, 1))],
    ],
)
def test_a_geotiff_is_placed_unpacked_and_masked(tiff, read, tags, raster_type, x, y):
    keys = (34735, "H", (1, 1, 0, 2, 1024, 0, 1, 1, 1025, 0, 1, raster_type))
    scale = '<GDALMetadata><Item name="SCALE" sample="0" role="scale">0.5</Item></GDALMetadata>'
    stored = np.nan_to_num(2 * ROWS, nan=5).astype("i2")
    grid = read(tiff(stored, keys, *tags, (42113, "s", "5"), (42112, "s", scale)))
    assert (grid.x.tolist(), grid.y.tolist()) == ([x, x + 10, x + 20, x + 30], [y, y - 4, y - 8])
    np.testing.assert_array_equal(grid.values.T, ROWS)


def test_a_rotated_geotiff_is_pointed_out(tiff, read):
    path = tiff(ROWS, (34264, "d", (4, 3, 0, 0, 3, -4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1)))
    assert "--columns easting,northing,image" in read(path).warnings
    assert read(path, columns="easting,northing,image").x[:2].tolist() == [3.5, 7.5]


def test_pages_and_bands_are_selected_and_overviews_are_not(tiff, read):
    stack = np.stack([ROWS * 0, ROWS, -ROWS])
    bands = tiff(np.moveaxis(stack, 0, 2), photometric="rgb")
    np.testing.assert_array_equal(read(bands, select="band=1").values.T, ROWS)
    np.testing.assert_array_equal(
        read(tiff(stack, photometric="minisblack"), frame=2).values.T, ROWS
    )
    tiff(ROWS, metadata=None)
    path = tiff(ROWS[::2, ::2], append=True, subfiletype=1, metadata=None)
    np.testing.assert_array_equal(read(path).values.T, ROWS)


def test_imagej_gives_the_size_of_a_pixel(tiff, read):
    grid = read(tiff(ROWS.astype("f4"), imagej=True, resolution=(4, 2), metadata={"unit": "um"}))
    assert (grid.x[-1], grid.y[-1], grid.names[0]) == (0.75, 1, "x (um)")


def test_a_damaged_tiff_is_refused_without_the_librarys_remarks(tiff, read, capfd):
    path = tiff(ROWS)
    for content in (path.read_bytes()[:-4], path.read_bytes()[:60], b"II*\0\xff\0\0\0"):
        path.write_bytes(content)
        with pytest.raises(InputError, match="Is it whole"):
            read(path)
    assert capfd.readouterr().err == ""


def test_gwyddions_width_and_height_give_the_steps(save, read):
    path = save(
        "# Channel: Z\n# Width: 2.0 µm\n# Height: 600 nm\n# Value units: m\n" + words(ROWS, 4)
    )
    grid = read(path)
    assert (grid.x[1], grid.y[1], grid.names) == (0.5, 200, ("x (µm)", "y (nm)", "Z (m)"))
    assert (read(path, dx=3).x[1], read(path, dx=3).names[0]) == (3, "x")


@pytest.mark.parametrize(("size", "step"), [("2e-3", 0.002), ("0", 1)])
def test_zygos_pixels_have_the_size_in_its_header(save, read, size, step):
    header = ["Zygo XYZ Data File - Format 1", *["1 2 3"] * 6, f"0 0.5 6e-7 0 1 0 {size} 9"]
    rows = [f"{x} {y} {ROWS[y, x]}".replace("nan", "No Data") for y in range(3) for x in range(4)]
    grid = read(save("\n".join([*header, *['0 ""'] * 5, "#", *rows, "#"])))
    assert (grid.x[1], grid.y[1], grid.warnings) == (step, step, "")
    np.testing.assert_array_equal(grid.values.T, ROWS)


def test_davis_names_its_columns(save, read, field):
    head = '#DaVis 8.1 2D-vector 32 7 8 "position" "mm" "position" "mm" "velocity" "m/s"'
    grid = read(save([[head], *([x, y, 0, u] for x, y, u in field.points())], "\t"), columns="v")
    assert grid.matches(field)
    assert grid.names == ("x (mm)", "y (mm)", "v (m/s)")


@pytest.mark.parametrize(
    ("header", "by_variable", "after"),
    [
        ('TITLE="N=3" VARIABLES="Y mm", "X mm", "U m/s", ZONE I=8, J=7, F=POINT', False, ""),
        ('VARIABLES = "Y"\n"X"\n"U"\nZONE T="a"\n I=8, J=7, K=1\n DATAPACKING=BLOCK', True, ""),
        ("variables = y, x, u\nzone n=56, e=1, f=fepoint, et=triangle", False, "1 2 9\n"),
    ],
)
def test_tecplots_header_says_how_its_numbers_are_packed(
    save, read, field, header, by_variable, after
):
    rows = np.array(field.points())[:, [1, 0, 2]]
    text = f"{header}\n{words(rows.T if by_variable else rows, 5)}"
    assert read(save(text + after)).matches(field)
    with pytest.raises(InputError, match="header promises 56 rows"):
        read(save(text[: text.rindex(" ")]))


def test_rows_under_tecplots_header_take_its_names_and_are_counted(save, read, field):
    head = ['TITLE="a" VARIABLES="Y mm", "X mm", "U m/s", DATASETAUXDATA a="b" ZONE I=8, J=7']
    rows = [[y, x, u] for x, y, u in field.points()]
    assert read(save([head, *rows]), columns="X,Y,U").matches(field)
    assert "promises 56 rows" in read(save([head, *rows[:-8]])).warnings


def test_a_tecplot_zone_is_selected(save, read, field):
    zones = [f"ZONE I=8, J=7\n{words(np.array(field.points()) * [1, 1, k], 3)}" for k in (2, 1)]
    path = save("VARIABLES = x, y, u\n" + "".join(zones))
    assert read(path, select="zone=2").matches(field)


def test_imagej_calibrates_the_values_and_each_axis(tiff, read):
    metadata = {"unit": "mm", "yunit": "s", "cf": 0, "c0": -3, "c1": 0.5, "vunit": "K"}
    counts = np.arange(12, dtype="u2").reshape(3, 4)
    found = read(tiff(counts, imagej=True, resolution=(2, 4), metadata=metadata))
    np.testing.assert_array_equal(found.values.T, counts / 2 - 3)
    assert found.names == ("x (mm)", "y (s)", "image (K)")


def test_what_would_place_an_image_and_is_not_applied_is_said(tiff, read):
    path = tiff(ROWS, (274, "H", [4]))
    path.with_suffix(".tfw").touch()
    assert "mirrored" in (warnings := read(path).warnings)
    assert ".tfw was not read" in warnings


def test_tecplot_zones_side_by_side_are_one_field(save, read, field):
    points = field.points()
    zones = f"ZONE I=8, J=3\n{words(points[:24], 3)}ZONE I=8, J=4\n{words(points[24:], 3)}"
    assert read(save(f"VARIABLES = x, y, u\n{zones}")).matches(field)


def test_a_table_under_a_tecplot_header_keeps_its_dialect(save, read, field):
    rows = words(field.points(), 3).replace(" ", ";").replace(".", ",")
    assert read(save(f'VARIABLES="x";"y";"u"\nZONE I=8, J=7\n{rows}')).matches(field)
