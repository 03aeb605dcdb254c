"""A mask's products and factors agree with the matrix of the samples, written out densely."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from legdiff._fitting._gram import Gram
from legdiff._fitting._spectrum import Frame

X, Y = np.linspace(-1, 1, 40), np.linspace(-1, 1, 30)


def written_out(missing, terms):
    """The mask; and A, with its columns in the order of the indices k, j that follow."""
    left, right = (Frame.at(t, n).orthonormal for t, n in zip((X, Y), terms, strict=True))
    j, k = np.indices(terms[::-1]).reshape(2, -1)
    return Gram(~missing, left, right), (left[:, None, k] * right[:, j])[~missing], k, j


@st.composite
def masks(draw):
    """Scattered gaps, with a block that may be empty or span whole lines."""
    generator = np.random.default_rng(draw(st.integers(0, 1000)))
    missing = generator.random((len(X), len(Y))) < draw(st.sampled_from([0, 0.002, 0.1, 0.6]))
    missing[: draw(st.integers(0, 25)), draw(st.integers(0, len(Y))) :] = True
    return written_out(missing, draw(st.tuples(st.integers(1, 8), st.integers(1, 8))))


@given(masks())
def test_the_gram_product_is_that_of_the_samples_present(case):
    mask, matrix, k, j = case
    weights = np.random.default_rng(0).standard_normal((k.max() + 1, j.max() + 1))
    assert_allclose(mask.times(weights)[k, j], matrix.T @ matrix @ weights[k, j], atol=1e-13)


@given(masks(), st.sampled_from([1e-9, 0.3]))
def test_gaps_are_slight_if_they_take_under_half_of_every_precision(case, penalty):
    mask, matrix, k, j = case
    kept = (np.linalg.eigvalsh(matrix.T @ matrix)[0] + penalty) / (1 + penalty)
    assume(not 0.4 < kept < 0.5)  # Just past the limit, the test may go either way.
    assert mask.is_slight(np.full((k.max() + 1, j.max() + 1), penalty)) == (kept >= 0.5)


@pytest.mark.parametrize(("terms", "qr_from", "excess"), [(4, 0, 1), (12, 0, 1), (12, np.inf, 1e8)])
def test_the_factor_keeps_the_least_singular_values(terms, qr_from, excess):
    mask, matrix, k, j = written_out(X[:, None] + Y > 0, (terms, terms))
    penalty = np.full(len(k), 1e-20)
    triangle, found = mask.factor(k, j, penalty, qr_from)
    assert found == excess
    stacked = np.vstack([matrix, np.diag(np.sqrt(excess * penalty))])
    # Cholesky's method has an absolute error of 1e-15 in their squares, which reach down to 1e-12.
    assert_allclose(*(np.linalg.svd(m, compute_uv=False) for m in (triangle, stacked)), rtol=1e-2)
