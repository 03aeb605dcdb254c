import numpy as np
import pytest

from legdiff import InputError
from legdiff.io._grid._coefficients import read_coefficients
from legdiff.io._reading import Options, Reading

C = np.random.default_rng(0).normal(size=(6, 5)) / np.arange(1, 7)[:, None] ** 3
ROWS = [[k, j, value] for (k, j), value in np.ndenumerate(C)]


def dense(path, **options):
    table = read_coefficients(Reading(path, Options.of(**options)))
    return table.at(*np.indices(table.shape))[0]


def labelled(corner, matrix=C):
    return [[corner, *range(matrix.shape[1])], *([at, *row] for at, row in enumerate(matrix))]


@pytest.mark.parametrize(
    "rows",
    [
        C.tolist(),
        ROWS[::-1],
        [["k", "j", "c"], *ROWS],
        [row[::-1] for row in [["k", "j", "a"], *ROWS]],
        [["k", "j", "value", "error"], *([*row, 1e-9] for row in ROWS)],
        [[*range(5)], *C],
        [[f"j={j}" for j in range(5)], *C],
        labelled(""),
        labelled("k\\j"),
        labelled("j\\k", C.T),
    ],
)
def test_every_layout_puts_a_coefficient_at_its_indices(save, rows):
    np.testing.assert_array_equal(dense(save(rows)), C)


def test_a_narrow_or_a_sparse_matrix_is_no_long_table(save):
    for matrix in (C[:, :3], np.pad([[0.5]], ((4, 1), (1, 1))), np.pad([[0.5]], 3)):
        np.testing.assert_array_equal(dense(save(matrix.tolist())), matrix)


def test_integers_that_could_be_either_need_the_option(save):
    path = save([[2, 0, 1], [3, 1, 4], [0, 0, 7]])
    with pytest.raises(InputError, match="--layout"):
        dense(path)
    assert dense(path, layout="long")[3, 1] == dense(path, layout="matrix")[1, 2] == 4


@pytest.mark.parametrize(
    ("row", "message"),
    [([1, 1, 0.5], "line 8 and line 32 both"), ([1.5, 1, 2], "k is 1.5"), ([0, -1, 2], "j is -1")],
)
def test_a_bad_index_is_refused(save, row, message):
    with pytest.raises(InputError, match=message):
        dense(save([["k", "j", "c"], *ROWS, row]))


def test_indices_from_one_are_pointed_out(save):
    reading = Reading(save([[k + 1, j + 1, value] for k, j, value in ROWS]), Options())
    read_coefficients(reading)
    assert "count from 1" in reading.warnings[0]
