"""Fields that are a sum of a few products f(x) g(y), as modes and Gaussian bumps are.

A prior that is a product over the axes lets noise into every pair of degrees. When the fitted
coefficients plainly have low rank, the noise outside their singular vectors can be dropped.
Functions of x alone and of y alone are set aside first, so that an offset does not add to the rank.
"""

from dataclasses import replace

import numpy as np

from legdiff._fitting._model import Model
from legdiff._fitting._posterior import Member, Spread
from legdiff._fitting._spectrum import Spectrum
from legdiff._types import Array

_MOST = 4
_GAP = 8.0  # the last singular value kept, over the largest that noise gives
_HEDGE = 0.15  # the share of the full variance that is kept, for a product hidden in the noise


def plain_rank(model: Model, spectrum: Spectrum) -> int:
    """The rank of the fit, if a wide gap parts it from the noise; else 0."""
    squares = model.gains**2
    # The norm of a random matrix with these variances, and two standard deviations.
    widths = np.sqrt([squares.sum(axis=0).max(), squares.sum(axis=1).max()])
    edge = np.sqrt(model.variance) * (widths.sum() + 0.5)
    sampled = _sampled(model.mean(), spectrum)
    if min(sampled.shape) < 2:
        return 0
    values = np.linalg.svd(sampled, compute_uv=False)
    rank = int((values > edge).sum())
    if not 0 < rank <= _MOST or values[rank - 1] < _GAP * edge:
        return 0
    # Values that fall geometrically into the noise do not end there.
    return rank if rank == 1 or values[rank - 1] ** 2 / values[rank - 2] > 3 * edge else 0


def with_rank(member: Member, rank: int, spectrum: Spectrum) -> Member:
    """The member cut to that rank. To first order, its error is that of each factor in turn."""
    first, second = (frame.triangle for frame in spectrum.frames)
    mixed = _centred(_centred(member.mean, first).T, second).T
    u, values, vt = np.linalg.svd(_sampled(member.mean, spectrum))
    if not values[rank - 1] > 0:
        return member
    in_x = mixed @ second[1:].T @ vt[:rank].T / values[:rank]
    in_y = mixed.T @ first[1:].T @ u[:, :rank] / values[:rank]
    mean = member.mean - mixed + (in_x * values[:rank]) @ in_y.T

    (full,) = member.spreads
    left, right = _with_constant(in_x, first), _with_constant(in_y, second)
    along_left = ((first @ left).T @ first @ full.left) ** 2
    along_right = ((second @ right).T @ second @ full.right) ** 2
    spreads = (
        Spread(full.left, right, full.variances @ along_right.T),
        Spread(left, full.right, along_left @ full.variances),
        full._replace(variances=_HEDGE * full.variances),
    )
    return replace(member, mean=mean, spreads=spreads)


def _sampled(coefficients: Array, spectrum: Spectrum) -> Array:
    """In the frames, without the functions of one variable."""
    first, second = (frame.triangle[1:] for frame in spectrum.frames)
    return np.asarray(first @ coefficients @ second.T)


def _centred(series: Array, triangle: Array) -> Array:
    """Each column, less its mean over the nodes."""
    centred = series.copy()
    centred[0] -= triangle[0] @ series / triangle[0, 0]
    return centred


def _with_constant(series: Array, triangle: Array) -> Array:
    """One more column: the constant of norm 1 on the nodes."""
    return np.hstack([np.eye(len(series), 1) / triangle[0, 0], series])
