import numpy as np
import pytest
from scipy import sparse

import legdiff
from legdiff import HyperbolicCross, InputError, truncate

C = np.random.default_rng(0).standard_normal((31, 31))


@pytest.mark.parametrize("order", [(2, 0), (0, 2), (1, 2)])
@pytest.mark.parametrize(
    "form", [np.ndarray.tolist, sparse.coo_array, sparse.csr_matrix, lambda c: lambda k, j: c[k, j]]
)
def test_every_form_of_coefficients_gives_the_same_series(form, order):
    right = truncate(C, order, 30).coefficients
    assert np.array_equal(truncate(form(C), order, 30).coefficients, right)


def test_entries_outside_the_cross_are_never_read():
    cross = HyperbolicCross(30, 1.5, (2, 1))
    holed = np.full(cross.shape, np.nan)
    holed[cross.indices()] = C[cross.indices()]
    right = truncate(C, (2, 1), 30, 1.5).coefficients
    assert np.array_equal(truncate(holed, (2, 1), 30, 1.5).coefficients, right)


def test_gamma_below_one_gives_the_mirror_image():
    mirror = truncate(C.T, (1, 2), 30, 1.5).coefficients
    assert truncate(C, (2, 1), 30, 2 / 3).coefficients == pytest.approx(mirror.T)


@pytest.mark.parametrize(("order", "gamma"), [((2, 0), 1), ((0, 1), 1.5), ((1, 2), 1), ((3, 0), 9)])
def test_a_cross_of_many_blocks_has_the_values_of_its_dense_matrix(order, gamma):
    series = truncate(lambda k, j: np.cos(k * j + k), order, 1100, gamma)
    x, y = np.linspace(-1, 1, 500), np.linspace(1, -0.9, 500)
    rows, columns = series.coefficients.shape
    in_x, in_y = legdiff.basis(rows - 1, x), legdiff.basis(columns - 1, y)
    right = in_x @ series.coefficients @ in_y.T
    tolerance = 1e-13 * (abs(in_x) @ abs(series.coefficients) @ abs(in_y.T))
    assert (abs(series.grid(x, y) - right) <= tolerance).all()
    assert (abs(series(x, y) - np.diag(right)) <= np.diag(tolerance)).all()


def test_storage_follows_the_cross_and_not_its_box():
    series = truncate(lambda k, j: 1 / (k + j), (2, 0), 100_000)
    stored = sum(block.size for block in series._terms.blocks)
    assert stored < 2 * len(HyperbolicCross(100_000))
    with pytest.raises(InputError, match="evaluated and differentiated without it"):
        _ = series.coefficients


def test_domain_scales_the_derivative():
    wide = truncate(C, (2, 0), 30, domain=((0, 4), (5, 7)))
    assert wide(3, 6) == pytest.approx(truncate(C, (2, 0), 30)(0.5, 0) / 4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((C, (2, 0), 31), r"shape \(32, 16\) at least"),
        ((C[:, :5], (2, 0), 30), "at least"),
        ((C[0], (2, 0), 5), r"have shape \(31,\)"),
        ((C, (6, 0), 5), "lower the order"),
        ((C, (2, 0), 5, 0.9), "gamma >= 1"),
        ((np.where(np.eye(31), np.nan, C), (2, 0), 9), r"\[2, 2\] is nan"),
        ((C * 1j, (2, 0), 9), "real"),
        ((legdiff.Series(C), (2, 0), 9), "series.coefficients"),
        ((lambda k, j: [1, 2], (2, 0), 9), "gave 2"),
        ((np.add, (2, 0), 10**9), "past the limit"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        truncate(*arguments)
