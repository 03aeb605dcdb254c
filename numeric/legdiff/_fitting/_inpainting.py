"""Residuals continued into the gaps of a grid, so that a filling has no seam.

A seam would pass for rough detail, and the rough prior that suits it fills with a seam again.
"""

from collections.abc import Callable

import numpy as np

from legdiff._fitting._samples import Flags
from legdiff._types import Array

_LEAST_CORRELATION = 0.1
_SPECTRA = 4
_ITERATIONS = 12


def kriged(
    field: Array,
    gaps: Flags,
    precision: Callable[[Array], Array],
    covariance: Callable[[Array], Array] | None = None,
    iterations: int = 40,
) -> Array:
    """The field with its gaps moved to their expectation, for this precision of the whole grid."""
    from scipy.sparse.linalg import LinearOperator, cg

    def in_gaps(operator: Callable[[Array], Array]) -> "LinearOperator[np.float64]":
        def times(filling: Array) -> Array:
            whole = np.zeros(field.shape)
            whole[gaps] = filling
            return operator(whole)[gaps]

        return LinearOperator((int(gaps.sum()),) * 2, times, dtype=np.float64)

    if gaps.any():
        guide = in_gaps(covariance) if covariance else None
        slope = precision(field)[gaps]
        field[gaps] -= cg(in_gaps(precision), slope, rtol=0.01, maxiter=iterations, M=guide)[0]
    return field


def inpainted(residual: Array) -> Array:
    """With each NaN kriged under the residual's own smoothed spectrum. White ones get 0."""
    gaps = np.isnan(residual)
    residual[gaps] = 0
    products = np.vdot(residual[1:], residual[:-1]), (residual[:, 1:] * residual[:, :-1]).sum()
    least = _LEAST_CORRELATION + 3 / np.sqrt(gaps.size - gaps.sum())
    if not gaps.any() or max(products) <= least * np.vdot(residual, residual):
        return residual
    from scipy.fft import dctn, idctn
    from scipy.ndimage import uniform_filter

    def filtered(gains: Array) -> Callable[[Array], Array]:
        return lambda field: np.asarray(idctn(gains * dctn(field, norm="ortho"), norm="ortho"))

    for _ in range(_SPECTRA):
        spectrum = uniform_filter(dctn(residual, norm="ortho") ** 2, 9)
        spectrum = np.maximum(spectrum / spectrum.max(), 1e-12)
        residual = kriged(residual, gaps, filtered(1 / spectrum), filtered(spectrum), _ITERATIONS)
    return residual
