"""Noise that windows have averaged along each axis of a grid, with white noise on top."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from legdiff._fitting._inpainting import kriged
from legdiff._types import Array

LAGS = 48
"""Samples as far apart as this are independent."""

_FLOOR = 0.01  # of an axis's spectrum at its peak: whitening must not lean on a window's zeros


def lag_products(columns: Array) -> Array:
    """The matrix that takes an autocorrelation to the noise's variance along each column."""
    length = len(columns) + LAGS
    power = np.abs(np.fft.rfft(columns, length, axis=0)) ** 2
    products = np.fft.irfft(power, length, axis=0)[:LAGS].T
    products[:, 1:] *= 2
    return products


def whiten(factor: Array | None, values: Array, *, transposed: bool = False) -> Array:
    """Solve with a banded lower triangle, along the first axis. None is the identity."""
    if factor is None:
        return values
    from scipy.linalg import lapack

    return np.asarray(lapack.dtbtrs(factor, values, "L", "T" if transposed else "N")[0])


@dataclass(frozen=True)
class Covariance:
    """(1 - white) R_x (x) R_y + white I, for Toeplitz matrices R. Each sample has variance 1."""

    autocorrelations: tuple[Array, Array]
    white: float
    shape: tuple[int, ...]

    @property
    def lengths(self) -> Array:
        """The sums of the averaged part's autocorrelations over all lags."""
        return np.array([2 * rho.sum() - 1 for rho in self.autocorrelations])

    @property
    def density(self) -> float:
        """The variance in long waves."""
        return float((1 - self.white) * self.lengths.prod() + self.white)

    def colour(self, left: Array, right: Array) -> Array:
        """The variance along each product of two orthonormal columns."""
        first, second = (
            np.maximum(lag_products(table) @ rho, _FLOOR * length)
            for table, rho, length in zip(
                (left, right), self.autocorrelations, self.lengths, strict=True
            )
        )
        return np.asarray((1 - self.white) * np.outer(first, second) + self.white)

    @cached_property
    def factors(self) -> tuple[Array, Array]:
        """Cholesky factors of a product (R_x + a I) (x) (R_y + b I) that stands for the sum.

        It has the same variance in long waves, and hardly less in any.
        """
        spectra = [2 * np.fft.rfft(rho, 4 * LAGS).real - 1 for rho in self.autocorrelations]
        least = np.array([max(spectrum.min(), 0) for spectrum in spectra])
        target = (1 - self.white) * least.prod() + self.white
        for share in np.geomspace(_FLOOR, 100, 100):
            added = share * (self.lengths - least + _FLOOR)
            size = self.density / (self.lengths + added).prod()
            if size * (least + added).prod() > 0.8 * target:
                break
        first, second = (
            size**0.25 * _cholesky(rho, extra, n)
            for rho, extra, n in zip(self.autocorrelations, added, self.shape, strict=True)
        )
        return first, second

    def draw(self, generator: np.random.Generator) -> Array:
        """Noise on the whole grid."""
        noise = generator.standard_normal(self.shape)
        for root in self._roots:
            noise = (root @ noise).T
        white = generator.standard_normal(self.shape)
        return np.asarray(np.sqrt(1 - self.white) * noise + np.sqrt(self.white) * white)

    def continued(self, noise: Array) -> Array:
        """The noise with each NaN replaced by its expectation, given the rest (kriging)."""

        def precision(field: Array) -> Array:
            for factor in self.factors:
                field = whiten(factor, whiten(factor, field), transposed=True).T
            return field

        return kriged(np.nan_to_num(noise), np.isnan(noise), precision)

    @cached_property
    def _roots(self) -> list[Any]:
        from scipy.sparse import dia_array

        bands = map(_cholesky, self.autocorrelations, _FLOOR * self.lengths / 10, self.shape)
        return [dia_array((b, -np.arange(len(b))), (b.shape[1],) * 2).tocsr() for b in bands]


def _cholesky(autocorrelation: Array, added: float, size: int) -> Array:
    """The lower factor of R + added I, by bands."""
    from scipy.linalg import cholesky_banded

    width = min(int(np.count_nonzero(autocorrelation > 1e-6)), size)
    bands = np.repeat(autocorrelation[:width, None], size, axis=1)
    bands[0] += added
    return np.asarray(cholesky_banded(bands, lower=True))
