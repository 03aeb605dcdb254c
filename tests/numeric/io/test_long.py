import numpy as np
import pytest

from legdiff import InputError

XYU = ["x", "y", "u"]


@pytest.mark.parametrize("header", [XYU, None, ["V1", "V2", "V3"], [0, 1, 2], ["r", "z", "T"]])
def test_rows_may_come_in_any_order(save, read, field, header):
    rows = np.random.default_rng(0).permutation(field.points()).tolist()
    assert read(save([header, *rows] if header else rows)).matches(field)


@pytest.mark.parametrize(
    "names",
    [XYU, ["X (mm)", "Y (mm)", "u_x"], ["lon", "lat", "h"], ["pos_x", "pos_y", "dx"], [*"xtu"]],
)
def test_names_tell_x_from_y_wherever_they_stand(save, read, field, names):
    assert read(save([row[::-1] for row in [names, *field.points()]])).matches(field)


@pytest.mark.parametrize("header", [["", *XYU], ["id", *XYU], XYU, ["", 0, 1, 2], None])
def test_an_index_column_is_no_coordinate(save, read, field, header):
    rows = [[number, *row] for number, row in enumerate(field.points(), 1)]
    assert read(save([header, *rows] if header else rows)).matches(field)


def test_several_values_need_a_choice(save, read, field):
    path = save([[*XYU, "v (m/s)", "note"], *([x, y, 1, u, "ok"] for x, y, u in field.points())])
    with pytest.raises(InputError, match=r"4 numeric columns \(x, y, u, v .*--columns x,y,v\.$"):
        read(path)
    for columns in ("x,y,v", "1,2,4", "X, Y, 4", "v", (1, 2, 4)):
        assert read(path, columns=columns).matches(field)
    np.testing.assert_array_equal(read(path, columns="y,x,v").values, field.values.T)
    for columns, message in [("x,y,w", "no column 'w'"), ("1,2,6", "1 to 5"), ("1,1,4", "differ")]:
        with pytest.raises(InputError, match=message):
            read(path, columns=columns)


def test_a_descending_axis_keeps_its_direction(save, read, field):
    grid = read(save(sorted(field.points(), key=lambda row: (-row[1], row[0]))))
    np.testing.assert_array_equal(grid.y, field.y[::-1])
    np.testing.assert_array_equal(grid.values, field.values[:, ::-1])


@pytest.mark.parametrize("mark", ["", "NaN", "n/a", "#DIV/0!", "-", "*****", "-nan(ind)", None])
def test_a_gap_is_missing_and_moves_nothing(save, read, field, mark):
    rows = field.points()
    rows[10][2] = mark
    field.values = field.values.copy()
    field.values[2, 1] = np.nan
    assert read(save([XYU, *(row for row in rows if row[2] is not None)])).matches(field)


@pytest.mark.parametrize("sentinel", [-9999, 99999.9, 1e30, -3.4028235e38, 9.96921e36])
def test_a_far_sentinel_is_missing_with_a_warning(save, read, field, sentinel):
    rows = field.points()
    rows[10][2] = sentinel
    path = save(rows)
    assert np.isnan(read(path).values[2, 1])
    assert "--missing none" in read(path).warnings
    assert not read(path, missing=sentinel).warnings
    assert read(path, missing="none").values[2, 1] == sentinel


def test_a_sentinel_among_the_values_is_data(save, read, field):
    rows = field.points()
    rows[10][2] = 999
    assert read(save(rows)).values[2, 1] == 999


def test_a_mask_of_zeros_and_a_column_of_flags_are_pointed_out(save, read):
    rows = [[x, y, (x > 9) * np.sin(x + y / 7), int(x > 9)] for x in range(20) for y in range(20)]
    path = save([[*XYU, "mask"], *rows])
    assert "--missing 0" in read(path, columns="u").warnings
    assert '--valid "mask == 1"' in read(path, columns="u").warnings
    assert np.isnan(read(path, columns="u", missing=0).values).sum() == 200


def test_repeated_points_must_agree_or_be_averaged(save, read, field):
    assert read(save(field.points() * 2)).matches(field)
    path = save(field.points() + [[x, y, u + 2] for x, y, u in field.points()])
    with pytest.raises(InputError, match=r"line 1 and line 57 .*--average"):
        read(path)
    np.testing.assert_allclose(read(path, average=True).values, field.values + 1)


@pytest.mark.parametrize(("jitter", "warned"), [(1e-13, False), (1e-4, False), (1e-2, True)])
def test_jittered_coordinates_find_their_lines(save, read, field, jitter, warned):
    rows = np.array(field.points())
    rows[:, :2] += np.random.default_rng(1).uniform(-jitter, jitter, (len(rows), 2))
    grid = read(save(rows.tolist()))
    np.testing.assert_array_equal(grid.values, field.values)
    np.testing.assert_allclose(grid.x, field.x, rtol=0, atol=2 * jitter)
    assert bool(grid.warnings) == warned


def test_lines_that_are_close_on_purpose_stay_apart(save, read):
    x = [0, 1e-6, 1, 1 + 1e-6, 2, 3]
    assert read(save([[a, b, a * b + 0.5] for a in x for b in range(4)])).x.tolist() == x


@pytest.mark.parametrize("header", [XYU, [*"abc"], None])
def test_scattered_points_stay_where_they_lie(save, read, header):
    rows = np.random.default_rng(2).random((200, 3))
    found = read(save([header, *rows] if header else rows))
    np.testing.assert_array_equal(np.c_[found.x, found.y, found.values], rows)
    assert ("taken as x and y" in found.warnings) == (header != XYU)


@pytest.mark.parametrize(
    ("header", "advice"),
    [
        ("node,p,Points:0,Points:1,q", "Points:0,Points:1,p"),
        ("id,z,x,y,u", "x,y,u"),
        ("n,a,t,x,b", "x,t,a"),
        ("", "2,3,4"),
    ],
)
def test_the_advice_for_scattered_points_goes_by_names_and_passes_over_ids(
    save, read, header, advice
):
    rows = np.c_[np.arange(200) ** 2, np.random.default_rng(2).random((200, 4))]
    with pytest.raises(InputError, match=f"--columns {advice}"):
        read(save([[header], *rows]))


def test_points_near_a_grid_can_be_left_scattered(save, read, field):
    rows = np.array(field.points()) + np.random.default_rng(1).uniform(-0.01, 0.01, (56, 3))
    assert "--layout scattered" in read(save(rows)).warnings
    np.testing.assert_array_equal(read(save(rows), layout="scattered").x, rows[:, 0])


def test_scattered_points_of_several_frames_are_pointed_out(save, read):
    rows = np.c_[np.random.default_rng(2).random((200, 3)), np.arange(200) // 100]
    path = save([[*XYU, "t"], *rows])
    assert "--select t=0" in read(path, columns="u").warnings
    np.testing.assert_array_equal(read(path, select="t=1").values, rows[100:, 2])


@pytest.mark.parametrize(("first", "wrap"), [(176, -180), (-4, 0)])
def test_a_region_across_the_seam_of_its_longitudes_is_one_piece(save, read, field, first, wrap):
    field.x = first + np.arange(8.0)
    rows = [[(x - wrap) % 360 + wrap, y, u] for x, y, u in field.points()]
    found = read(save([["lon", "lat", "p"], *rows]))
    assert found.matches(field)
    assert "per degree" in found.notes
    assert np.ptp(read(save([["x", "y", "p"], *rows])).x) == 359


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        (0, "", "line 12: the coordinate in x is missing"),
        (2, "ERR", "line 12, column 3: 'ERR' is not a number.*--missing ERR"),
        (2, "1_0", "'1_0' is not a number"),
        (2, "inf", "--missing inf"),
        (2, '"1,5"', "mix decimal points and decimal commas"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(save, read, field, column, cell, message):
    rows = field.points()
    rows[10][column] = cell
    with pytest.raises(InputError, match=message):
        read(save([XYU, *rows]))


def test_a_cut_file_and_a_misprinted_coordinate_are_pointed_out(save, read, field):
    rows = field.points()
    assert "ends 3 points before" in read(save(rows[:-3])).warnings
    rows[10][0] = -25
    assert "Only line 11 has column 1 = -25" in read(save(rows)).warnings


@pytest.mark.parametrize("option", [{"dx": 2}, {"transpose": True}, {"sheet": 1}, {"frame": 1}])
def test_an_option_without_effect_is_refused(save, read, field, option):
    with pytest.raises(InputError, match=f"--{next(iter(option))} does not apply"):
        read(save(field.points()), **option)


def test_a_column_read_as_thousands_is_pointed_out(save, read):
    path = save([[f"1.{x}25", y, f"0,{x}{y}"] for x in range(4) for y in range(4)][1:], ";")
    assert "'1.025' was read as 1025" in read(path).warnings
    assert not read(path, decimal="comma").warnings


def test_a_fixed_coordinate_is_passed_over(save, read, field):
    assert read(save([[*"xyzu"], *([x, 0, z, u] for x, z, u in field.points())])).matches(field)


def test_a_long_table_may_lie_on_its_side(save, read, field):
    assert read(save(zip(*field.points(), strict=True))).matches(field)


def test_names_that_fit_no_column_still_forbid_a_guess(save, read, field):
    rows = [[y, x, u] for x, y, u in field.points()]
    with pytest.raises(InputError, match="names y before x"):
        read(save([["y x load in total"], *rows], " "))


def test_a_point_with_no_place_and_no_value_is_left_out(save, read, field):
    rows = [[at + 1, *point] for at, point in enumerate(field.points())]
    rows[9][1:] = "", "", ""
    field.values = field.values.copy()
    field.values[1, 1] = np.nan
    assert read(save([["id", "x", "y", "u"], *rows])).matches(field)


def test_flags_that_reject_every_sample_are_pointed_out(save, read, field):
    rows = [["x", "y", "u", "valid"], *([*point, 0] for point in field.points())]
    assert "valid is 0 throughout" in read(save(rows)).warnings
