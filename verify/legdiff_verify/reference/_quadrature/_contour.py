"""High coefficients of an analytic function, from its values on a Bernstein ellipse.

On the real line the integral of exp(x) P_1000 cancels to 2^-9500 of its terms. On the right
ellipse nothing cancels. With z = (w + 1/w) / 2, f(z) is the sum of b_n w^n over all integers n,
and b_n = b_-n. If |f| <= M within the ellipse |w| = R, then |b_n| <= M R^-|n|. That bounds the
aliasing in a discrete Fourier transform on a slightly smaller ellipse, and the terms left out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from operator import add, sub
from typing import Any

import flint
import mpmath

from legdiff_verify.reference._clock import tick, ticking
from legdiff_verify.reference._integrand._evaluation import ANALYTIC, FLOATS, compiled
from legdiff_verify.reference._integrand._formula import Formula
from legdiff_verify.reference._numbers import Ball, Float
from legdiff_verify.reference._quadrature._intervals import WHOLE, precision
from legdiff_verify.reference._quadrature._panels import log2_bound

_LEAST_DEGREE = 48
_LEAST_GAIN = 64  # bits of cancellation that a contour must save


@dataclass(frozen=True)
class Contour:
    """An ellipse for some degrees. Errors are near 2^-bits M R^-k."""

    formula: Formula
    degrees: tuple[int, ...]
    radius: float
    """R, which is at least 2."""
    log2_bound: float
    bits: int

    @property
    def _terms(self) -> int:
        return math.ceil(self.bits / (2 * math.log2(self.radius)))

    @property
    def _points(self) -> int:
        """At least twice the highest n that is needed."""
        return 2 << (max(self.degrees) + 2 * self._terms + 1).bit_length()

    @property
    def _rho(self) -> float:
        """The radius of the samples. Its ratios to 1 and to R keep aliasing below 2^-bits."""
        return self.radius / math.exp2(min(self.bits / self._points, math.log2(self.radius) / 2))

    def enclose(self) -> dict[int, Ball]:
        """The integral is that of f Q_k round the ellipse, and Q_k = sum of q_m w^(-k-1-2m)."""
        size, found = self._points, {}
        with precision(2 * self.bits):
            f, rho, radius = (
                compiled(self.formula, ANALYTIC),
                *map(flint.arb, (self._rho, self.radius)),
            )
            ws = (rho * flint.acb(flint.fmpq(2 * j, size)).exp_pi_i() for j in range(size // 2 + 1))
            upper = [f((w + 1 / w) / 2, w) for w in ticking(ws)]
            sums = flint.acb.dft(upper + [value.conjugate() for value in upper[-2:0:-1]])
            b = cache(lambda n: sums[n].real / (size * rho**n))
            # As 0 < q_m <= 2 and R >= 2, each sum over m is below 16/3 of its first bound.
            aliasing = 4 * (rho / radius).max(1 / rho) ** size
            error = (
                6 * flint.arb(2) ** int(self.log2_bound) * (aliasing + radius ** (-2 * self._terms))
            )
            for k in ticking(self.degrees):
                q, total = flint.arb.const_sqrt_pi() / flint.arb(k + 1).rising(0.5), flint.arb(0)
                for m in range(self._terms):
                    total += q * (b(k + 2 * m) - b(k + 2 * m + 2))
                    q = q * ((2 * m + 1) * (k + m + 1)) / ((2 * (k + m) + 3) * (m + 1))
                found[k] = total + flint.arb(0, error / radius**k)
        return found

    def estimate(self, degrees: Sequence[int]) -> dict[int, Float]:
        """With mpmath's functions, on another ellipse, and by the integrals of T_n P_k."""
        size = self._points
        with mpmath.workprec(2 * self.bits):
            f, rho = compiled(self.formula, FLOATS), self._rho * (1 - mpmath.mpf(1) / size)
            roots = [
                mpmath.expjpi(mpmath.mpf(-2 * j) / size) for j in ticking(range(size // 2 + 1))
            ]
            upper = [f((rho / root + root / rho) / 2, None) for root in ticking(roots)]
            sums = _fft(upper + [value.conjugate() for value in upper[-2:0:-1]], roots[:-1])
            chebyshev = cache(lambda n: 2 * sums[n].real / (size * rho**n))
            ratio = cache(lambda n: mpmath.gammaprod([(n + 1) / 2], [n / 2 + 1]))

            def integral(k: int) -> Float:
                rest = mpmath.fsum(
                    chebyshev(n) * n * ratio(n - k - 2) * ratio(n + k - 1) / ((n + k + 1) * (n - k))
                    for n in range(k + 2, k + 2 * self._terms + 1, 2)
                )
                return chebyshev(k) * mpmath.sqrt(mpmath.pi) / ((2 * k + 1) * ratio(2 * k)) - rest

            return {k: integral(k) for k in ticking(degrees)}


def contours(
    formula: Formula, degrees: Sequence[int], bits: int, scale: float
) -> Iterator[Contour]:
    """Contours for the highest degrees, while they gain on a sum whose terms are near 2^scale."""
    waiting = sorted(degrees)
    while waiting and (k := waiting[-1]) >= _LEAST_DEGREE:
        radius, bound = _best_ellipse(formula, k)
        if not -math.inf < bound - k * math.log2(radius) < scale - _LEAST_GAIN:
            return
        band = tuple(degree for degree in waiting if 4 * degree >= 3 * k)
        del waiting[-len(band) :]
        yield Contour(formula, band, radius, bound, bits + 32)


def _best_ellipse(formula: Formula, k: int) -> tuple[float, float]:
    """R and log2 M, for which M R^-k is about least."""
    best, least = (2.0, math.inf), math.inf
    with precision(128):
        for radius in (math.exp2(step / 4) for step in ticking(range(4, 800))):
            bound = log2_bound(formula, (WHOLE,), 0, radius)
            if not bound - k * math.log2(radius) < least:
                break
            best, least = (radius, bound), bound - k * math.log2(radius)
    return best


def _fft(values: list[Any], roots: list[Any]) -> list[Any]:
    """`roots` are the first half of the powers of exp(-2 pi i / len(values))."""
    if len(values) == 1:
        return values
    if len(values) > 64:
        tick()
    even, odd = _fft(values[::2], roots[::2]), _fft(values[1::2], roots[::2])
    turned = [root * value for root, value in zip(roots, odd, strict=True)]
    return [*map(add, even, turned), *map(sub, even, turned)]
