import contextlib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from legdiff import InputError
from legdiff.io._formats._text import _encoding
from legdiff.io._formats._text._dialect import find_table
from legdiff.io._formats._text._numbers import number_text

PLAIN = "x,y,µ\n0,0.5,-1234.5\n1,0.5,7\n2,1.5,0.25\n"
NUMBERS = [["0", "0.5", "-1234.5"], ["1", "0.5", "7"], ["2", "1.5", "0.25"]]
GERMAN = PLAIN.replace(",", ";").replace(".", ",")


def read_table(path, *, decimal=None, encoding=None):
    lines = _encoding.read_lines(path, encoding=encoding)
    return find_table(lines, str(path), delimiter=None, decimal=decimal, skip=0)


def numbers(table):
    return [[table.number(cell) for cell in row.cells] for row in table.rows()]


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n \n", "\n,,\n")),
        *(PLAIN.replace(",", mark) for mark in (";", "\t", " ", "   ", ", ", " \t ", "|")),
        *(GERMAN.replace(";", mark) for mark in (";", "\t", " ")),
        *(GERMAN.replace("1234", f"1{group}234") for group in ".' \xa0\u202f"),
        PLAIN.replace("-1234.5", '"-1,234.5"'),
        PLAIN.replace("-", "−"),
        '"' + GERMAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
        "Plate 3, second run\nDate,2020-01-02\nRows,3,\n\n" + PLAIN,
        "sep=,\n```\n" + PLAIN + "```\n",
        "# " + PLAIN.replace("x,y,µ", "x y µ"),
        PLAIN.replace("µ\n", "µ\nmm,mm,N\n"),
        PLAIN.replace("µ\n", "µ\n[m],[s],[kg]\n"),
        "Place,,Load\n" + PLAIN,
        PLAIN.replace("7\n", "7\n# paused here\n") + "End of data\n",
        PLAIN + "Mean,0.8,-409\n",
        PLAIN.replace("µ\n", "µ\n---,---,---\n").replace(",", " | "),
    ],
)
def test_the_way_a_table_is_saved_does_not_change_it(save, content):
    table = read_table(save(content))
    assert table.header[:3] == ("x", "y", "µ")
    assert [row[:3] for row in numbers(table)] == NUMBERS


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("% x,y,d(u, y) (N)", ("x", "y", "d(u, y) (N)")),
        ('x,y,"load\n(N)"', ("x", "y", "load (N)")),
        ('VARIABLES = "x", "y", "u"\nZONE I=3', ("x", "y", "u")),
    ],
)
def test_awkward_names_are_found(save, line, names):
    assert read_table(save(PLAIN.replace("x,y,µ", line))).header == names


def test_units_after_spaces_stay_with_their_names(save):
    table = read_table(save("x (mm) y (mm) u [m s-1]\n0 1 2\n3 4 5\n"))
    assert table.header == ("x (mm)", "y (mm)", "u [m s-1]")


def test_rows_know_their_lines(save):
    table = read_table(save("title\n\nx,y\n1,2\n\n# remark\n#N/A,4\n"))
    assert list(table.rows()) == [(4, ["1", "2"]), (7, ["#N/A", "4"])]


@pytest.mark.parametrize("first", ["about 5,0,1", "(5),0,(1)", "5-,0,1-"])
def test_a_faulty_first_row_is_not_taken_for_a_title(save, first):
    assert read_table(save(f"x,y,u\n{first}\n1,0,2\n2,0,3\n3,0,4\n")).line_numbers[0] == 2


@pytest.mark.parametrize(
    ("cell", "decimal", "spelled"),
    [
        ("1.5D-03", ".", "1.5e-03"),
        ("2*^5", ".", "2e5"),
        (",5", ",", "0.5"),
        ("１２", ".", "12"),
        ("0." + "1234567890" * 9, ".", "0." + "1234567890" * 9),
        *((cell, ".", None) for cell in ("1,23", "1_000", "10²", "1.2.3", "0,125", ".", "1e")),
    ],
)
def test_numbers_keep_every_digit_and_near_misses_are_none(cell, decimal, spelled):
    assert number_text(cell, decimal) == spelled


@pytest.mark.parametrize(
    ("content", "as_point", "as_comma"),
    [("1\t1,250\n2\t3,500\n", "1250", "1.250"), ("1;1.250\n2;950\n", "1.250", "1250")],
)
def test_a_mark_that_could_be_either_needs_the_option(save, content, as_point, as_comma):
    with pytest.raises(InputError, match=r"line 1.*--decimal"):
        read_table(save(content))
    assert numbers(read_table(save(content), decimal="point"))[0][1] == as_point
    assert numbers(read_table(save(content), decimal="comma"))[0][1] == as_comma


def test_one_late_number_settles_the_mark(save):
    assert read_table(save("1\t1,250\n" * 500 + "2\t0,5\n")).decimal == ","


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("x,y,u\n", "no rows of numbers"),
        (PLAIN + "3,1", "line 5 has 2 cells.*cut short"),
        (PLAIN + "3", "line 5 has 1 cell .*cut short"),
        (PLAIN.replace("7\n", "7,8\n"), "line 3 has 4 cells"),
        ("3 1\n0 0 1\n1 0 2\n2 0 3\n", "--skip 1"),
        (PLAIN.replace(".", ",").replace("7", "7,0"), "3 names.*5 cells.*commas inside numbers"),
        (bytes(range(256)), "not text"),
        (PLAIN.encode("utf-16")[:-1], "cannot be decoded"),
    ],
)
def test_a_damaged_table_is_refused_with_its_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        list(read_table(save(content)).rows())


def test_a_code_page_can_be_named(save):
    path = save(PLAIN.replace("µ", "прогиб").encode("cp1251"))
    assert numbers(read_table(path)) == NUMBERS
    assert read_table(path, encoding="cp1251").header[2] == "прогиб"


@pytest.mark.parametrize("limit", ["MAX_TEXT_BYTES", "MAX_LINES"])
def test_text_past_a_limit_is_refused(save, monkeypatch, limit):
    monkeypatch.setattr(_encoding, limit, 3)
    with pytest.raises(InputError, match="past the limit"):
        read_table(save(PLAIN))


CELLS = st.sampled_from(
    [*"0123", "0.5", "1,5", "", "nan", "inf", "x", "y", "V1", '"', "#", "1e308"]
)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.lists(CELLS, max_size=5), max_size=8), st.sampled_from(",; \t"))
def test_any_text_gives_a_grid_or_a_refusal(save, read, rows, delimiter):
    with contextlib.suppress(InputError):
        grid = read(save(rows, delimiter))
        assert grid.values.shape == (len(grid.x), len(grid.y))
