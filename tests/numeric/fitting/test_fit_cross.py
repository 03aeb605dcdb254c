"""method="cross" is the paper's method, on coefficients found from the samples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from legdiff import FitWarning, differentiate, project, truncate

x, y = np.linspace(0, 3, 61), np.linspace(-1, 1, 51)
DOMAIN = (0, 3), (-1, 1)
WHITE = np.random.default_rng(0).standard_normal((61, 51))


def field(x, y):
    return np.sin(x + y / 2)


VALUES = field(x[:, None], y)


@pytest.mark.parametrize(
    ("order", "n", "gamma"), [((2, 0), 9, 1), ((0, 1), 8, 1.5), ((1, 1), 7, 2)]
)
def test_it_is_truncation_of_the_fields_coefficients(order, n, gamma):
    result = differentiate(VALUES, x, y, order, method="cross", n=n, gamma=gamma)
    expected = truncate(project(field, 20, domain=DOMAIN), order, n, gamma, domain=DOMAIN)
    assert_allclose(result.values, expected.grid(x, y), atol=1e-10)
    assert result.n == n


def test_the_discrepancy_principle_takes_a_larger_cross_for_less_noise():
    loud, quiet = (differentiate(VALUES + s * WHITE, x, y, method="cross") for s in (1e-2, 1e-5))
    assert loud.n < quiet.n
    exact = np.cos(x[:, None] + y / 2)
    assert abs(quiet.values - exact).mean() < abs(loud.values - exact).mean() / 10


@pytest.mark.parametrize(("n", "gaps"), [(5, False), (16, False), (16, True)])
def test_the_error_bars_cover_what_is_cut_as_well_as_the_noise(n, gaps):
    values = VALUES + 1e-3 * WHITE
    values[20 : 20 + 8 * gaps, 10:20] = np.nan
    result = differentiate(values, x, y, method="cross", n=n)
    scores = (result.values - np.cos(x[:, None] + y / 2)) / result.std
    assert 0.6 < np.sqrt(np.mean(scores**2)) < 1.4


def test_a_cross_past_what_the_grid_gives_is_cut_with_a_warning():
    with pytest.warns(FitWarning, match="taken as 0"):
        result = differentiate(VALUES, x, y, method="cross", n=10**6)
    assert_allclose(result.values, np.cos(x[:, None] + y / 2), atol=1e-10)
