"""P_k and its derivatives at a rational point: exactly, enclosed and estimated."""

import math
from fractions import Fraction

import gmpy2
import mpmath

from legdiff_verify.reference._numbers import Ball, Float, to_ball, to_float


def exact_legendre(k: int, x: Fraction, r: int = 0) -> Fraction:
    """P_k^(r)(x), from the recurrence in the degree with its denominators cleared."""
    if r > k:
        return Fraction(0)
    if abs(x) == 1:
        return x ** (k - r) * Fraction(math.comb(k + r, r) * math.perm(k, r), 2**r)
    p, q = gmpy2.mpz(x.numerator), gmpy2.mpz(x.denominator)
    before, value = 0, gmpy2.double_fac(max(2 * r - 1, 0))
    for n in range(k - r):
        before, value = value, (2 * n + 2 * r + 1) * p * value - n * (n + 2 * r) * q * q * before
    exact = gmpy2.mpq(value, gmpy2.fac(k - r) * q ** (k - r))
    return Fraction(int(exact.numerator), int(exact.denominator))


def enclose_legendre(k: int, x: Fraction, r: int) -> Ball:
    """Arb's P_k and P_(k-1), carried to order r by Legendre's differential equation.

    That divides by 1 - x^2 once an order. Very near the ends, the hypergeometric series
    about x = 1 has less cancellation, and is used instead.
    """
    sign, z = (-1 if x < 0 and (k - r) % 2 else 1), to_ball(abs(x))
    if r and k * k * abs(1 - abs(x)) < r * r:
        at_one = to_ball(exact_legendre(k, Fraction(1), r))
        return sign * at_one * to_ball((1 - abs(x)) / 2).hypgeom([r - k, k + r + 1], [r + 1])
    value = z.legendre_p(k)
    if r:
        gap = to_ball(1 - x * x)
        slope = k * (z.legendre_p(k - 1) - z * value) / gap
        for m in range(r):
            value, slope = slope, (2 * (m + 1) * z * slope - (k - m) * (k + m + 1) * value) / gap
    return sign * value


def estimate_legendre(k: int, x: Fraction, r: int = 0) -> Float:
    """P_k^(r)(x) at mpmath's precision, by routes that share nothing with the enclosure."""
    bits = mpmath.mp.prec
    if k * k * (1 - x * x) > (bits // 2 + 64 + r * r) ** 2:
        return _stieltjes(k, x, r)
    # MPFR's numbers run this loop, of up to a million steps, ten times as fast as mpmath's.
    with gmpy2.context(precision=bits + 2 * k.bit_length()):
        z = gmpy2.mpfr(gmpy2.mpq(x.numerator, x.denominator))
        before, value, shift = gmpy2.mpfr(0), gmpy2.mpfr(gmpy2.double_fac(max(2 * r - 1, 0))), 0
        for n in range(k - r):
            before, value = value, ((2 * (n + r) + 1) * z * value - (n + 2 * r) * before) / (n + 1)
            if n % 1024 == 1023:  # MPFR's exponents are bounded, and mpmath's are not
                step = gmpy2.get_exp(value)
                scale = gmpy2.exp2(-step)
                before, value, shift = before * scale, value * scale, shift + step
        mantissa, exponent = value.as_mantissa_exp()
    return mpmath.mpf((int(mantissa), int(exponent) + shift))


def _stieltjes(k: int, x: Fraction, r: int) -> Float:
    """Stieltjes' series in 1 / (k sin t), x = cos t. Its terms fall fast when k sin t is large."""
    with mpmath.extraprec(2 * k.bit_length()):
        cosine, sine = to_float(x), mpmath.sqrt(to_float(1 - x * x))
        ratio = mpmath.mpc(1, -cosine / sine) / 8
        total = term = mpmath.mpc(1)
        m = 0
        while mpmath.mag(term) > -mpmath.mp.prec:
            term *= ratio * (2 * ((2 * m + 1) ** 2 - 4 * r * r)) / ((m + 1) * (2 * (k + m) + 3))
            total += term
            m += 1
        phase = (k + 0.5) * mpmath.atan2(sine, cosine) - (2 * r + 1) * mpmath.pi / 4
        size = mpmath.gamma(k + r + 1) * mpmath.rgamma(k + 1.5) / sine**r
        return size * mpmath.sqrt(2 / (mpmath.pi * sine)) * (mpmath.expj(phase) * total).real
