import numpy as np
import pytest

from legdiff import InputError

X, Y = np.meshgrid(np.linspace(0, 2, 12), np.linspace(0, 1, 9))
NOISE = np.random.default_rng(0).normal(size=X.shape)


@pytest.mark.parametrize(
    "cells",
    [X + Y, X * Y, X + 0 * Y, X + Y * np.sin(5 * X), np.exp(X + 3 * Y), NOISE, np.round(9 * X * Y)],
)
def test_a_bare_matrix_has_a_row_for_each_y_and_loses_none(save, read, cells):
    grid = read(save(cells.tolist()))
    np.testing.assert_array_equal(grid.values, cells.T)
    assert (grid.x.tolist(), grid.y.tolist()) == ([*range(12)], [*range(9)])


def test_options_place_a_bare_matrix(save, read, field):
    grid = read(save(field.values.tolist()), transpose=True, dx=0.5, dy=-2, origin=(1, 20))
    np.testing.assert_array_equal(grid.values, field.values)
    assert (grid.x[-1], grid.y[-1]) == (4.5, 8)


@pytest.mark.parametrize("corner", ["", "NaN", 0, 8, "y\\x", "y/x", "y \\ x", "y", "load", None])
@pytest.mark.parametrize("delimiter", [",", "\t", " "])
def test_axis_labels_are_found_under_any_corner(save, read, field, corner, delimiter):
    rows = field.labelled(corner)
    rows[0] = [cell for cell in rows[0] if cell is not None]
    assert read(save(rows, delimiter)).matches(field)


@pytest.mark.parametrize(("top", "left"), [("x={}", "y={}"), ("{} mm", "{}"), ("{}", "{} s")])
def test_labels_may_be_words_with_numbers(save, read, field, top, left):
    head, *rows = field.labelled("")
    rows = [["", *map(top.format, head[1:])], *([left.format(y), *row] for y, *row in rows)]
    assert read(save(rows)).matches(field)


def test_a_corner_can_say_that_rows_are_x(save, read, field):
    assert read(save(zip(*field.labelled("x\\y"), strict=True))).matches(field)
    path = save(zip(*field.labelled("x/y"), strict=True))
    with pytest.raises(InputError, match="--no-transpose"):
        read(path)
    assert read(path, transpose=True).matches(field)


@pytest.mark.parametrize(
    ("top", "left"),
    [
        ([f"V{at}" for at in range(1, 9)], None),
        ([*"ABCDEFGH"], None),
        ([*range(8)], None),
        (["", *range(8)], range(7)),
        (["", *(f"V{at}" for at in range(1, 9))], range(1, 8)),
        (None, [f"row{at}" for at in range(1, 8)]),
        (None, range(7)),
    ],
)
def test_names_and_counters_are_neither_data_nor_coordinates(save, read, field, top, left):
    rows = field.values.T.tolist()
    if left:
        rows = [[label, *row] for label, row in zip(left, rows, strict=True)]
    grid = read(save([top, *rows] if top else rows), dx=3, dy=2)
    np.testing.assert_array_equal(grid.values, field.values)
    assert (grid.x[-1], grid.y[-1]) == (21, 12)


@pytest.mark.parametrize("side", ["top", "left", "both"])
def test_unmarked_labels_need_the_option(save, read, field, side):
    rows = field.labelled(3.25)[side == "left" :]
    path = save([row[side == "top" :] for row in rows])
    with pytest.raises(InputError, match=f"--labels {side}"):
        read(path)
    np.testing.assert_array_equal(read(path, labels=side).values, field.values)
    assert read(path, labels="none").values.size > field.values.size


def test_even_labels_are_seen_above_noise_of_their_own_size(save, read):
    with pytest.raises(InputError, match="--labels top"):
        read(save([X[0], *(1 + NOISE)]))


@pytest.mark.parametrize("corner", ["", "oops"])
def test_a_lost_first_sample_does_not_turn_data_into_labels(save, read, corner):
    rows = (X + Y).tolist()
    rows[0][0] = corner
    with pytest.raises(InputError, match="--labels"):
        read(save(rows))


def test_a_misprinted_label_is_refused(save, read, field):
    rows = field.labelled("")
    rows[0][3] = -1
    with pytest.raises(InputError, match="--labels both"):
        read(save(rows))
    with pytest.raises(InputError, match=r"x labels .* -1 follows -1"):
        read(save(rows), labels="both")


def test_a_step_does_not_overrule_coordinates(save, read, field):
    with pytest.raises(InputError, match="own x coordinates"):
        read(save(field.labelled("")), dx=1)


def test_three_columns_that_make_no_grid_need_the_option(save, read, field):
    path = save(field.values[:, :3].tolist())
    with pytest.raises(InputError, match="--layout matrix"):
        read(path)
    assert read(path, layout="matrix").values.shape == (3, 8)


def test_stacked_frames_are_not_one_matrix(save, read, field):
    rows = field.values.T.tolist()
    with pytest.raises(InputError, match="2 blocks of 7 rows"):
        read(save([*rows, [], *rows]))
    assert "no data on line 3" in read(save([*rows[:2], [""] * 8, *rows[2:]])).warnings


def test_a_row_or_a_column_of_gaps_keeps_its_place(save, read, field):
    cells = field.values.T.copy()
    cells[0] = cells[3] = cells[:, 2] = cells[:, -1] = np.nan
    np.testing.assert_array_equal(read(save(cells.tolist())).values, cells.T)


RASTER = "1 2 3\n4 -1 6\n"


@pytest.mark.parametrize(
    ("header", "x", "y"),
    [
        ("xllcorner 100\nyllcorner 50\ncellsize 10", [105, 115, 125], [65, 55]),
        ("XLLCENTER 100\nYLLCENTER 50\nCELLSIZE 0,5", [100, 100.5, 101], [50.5, 50]),
        ("xllcorner 0\nyllcorner 0\ndx 2\ndy 4", [1, 3, 5], [6, 2]),
    ],
)
def test_a_raster_is_north_first_at_its_cells_centres(save, read, header, x, y):
    grid = read(save(f"ncols 3\nnrows 2\n{header}\nNODATA_value -1\n{RASTER}"))
    assert (grid.x.tolist(), grid.y.tolist()) == (x, y)
    np.testing.assert_array_equal(grid.values.T, [[1, 2, 3], [4, np.nan, 6]])


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("ncols 3\nnrows 3\ncellsize 1", "6 values.*promises"),
        ("ncols 3\nnrows 2", "cellsize"),
        ("ncols 100000\nnrows 100000\ncellsize 1", "past the limit"),
    ],
)
def test_a_raster_must_match_its_header(save, read, header, message):
    with pytest.raises(InputError, match=message):
        read(save(f"{header}\nxllcorner 0\nyllcorner 0\n{RASTER}"))


def test_labels_take_the_decimal_mark_of_the_data(save, read, field):
    field.x = 1 + np.arange(1, 16, 2) / 8  # As text, each could be a number of thousands.
    rows = [[str(cell).replace(".", ",") for cell in row] for row in field.labelled("y\\x")]
    assert read(save(rows, ";")).matches(field)


def test_a_hyphen_in_a_name_is_no_minus_sign(save, read, field):
    rows = [[f"T-{at}" for at in range(1, 9)], *field.values.T]
    assert read(save(rows)).x.tolist() == [*range(8)]


def test_a_label_that_is_no_number_is_named(save, read, field):
    rows = field.labelled("y\\x")
    rows[0][3] = "n/a"
    with pytest.raises(InputError, match="label 'n/a'"):
        read(save(rows))


def test_numbers_above_the_matrix_are_pointed_out(save, read, field):
    path = save([["x:", *field.x[:5]], ["samples"], *field.values.T], " ")
    assert "numbers above it were left out" in read(path).warnings
    assert not read(path, skip=2).warnings


def test_decimal_commas_between_commas_do_not_double_the_columns(save, read, field):
    with pytest.raises(InputError, match="looks like one number"):
        read(save([[f"{cell:.2f}".replace(".", ",") for cell in row] for row in field.values]))
