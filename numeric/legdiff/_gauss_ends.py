"""The Gauss nodes next to x = 1, and their weights, to more digits than a float holds.

With u = 1 - x^2, P_n(x) is x^(n mod 2) F(u), where F is the hypergeometric polynomial
2F1(-m, n - m + 1/2; 1; u) and m = floor(n/2). Near u = 0 it is short, but it cancels 14 digits by
the tenth node, so it is summed in integers, in fixed point. The correction to a good guess is
small, so floats suffice for that.
"""

import math

_BITS = 88  # after the binary point
_GUESS_BITS = 29  # of the first node's u: Python multiplies fastest by a short integer
_CLOSE = 2e-6  # a step of this many radians of phase leaves a relative error of about 1e-18
_BESSEL_ZEROS = (2.4048255577, 5.5200781103, 8.6537279129, 11.7915344390, 14.9309177085)


def end_nodes(n: int, count: int) -> tuple[list[float], list[float]]:
    """The first `count` nodes from x = 1, none of them negative, and their weights."""
    guesses = [_guess(n, k) for k in range(1, min(count, n // 2) + 1)]
    pairs = []
    if guesses:
        polynomial = _Polynomial(n, guesses[0], guesses[-1])
        pairs = [polynomial.node_near(u) for u in guesses]
    if count > n // 2:
        pairs.append((0.0, 2 * 4 ** (n - 1) / (n * math.comb(n - 1, n // 2)) ** 2))
    return [node for node, _ in pairs], [weight for _, weight in pairs]


def _guess(n: int, k: int) -> float:
    """Olver's estimate of u at the k-th node, from the k-th zero of the Bessel function J_0."""
    rho, beta = n + 0.5, math.pi * (k - 0.25)
    if k <= len(_BESSEL_ZEROS):
        zero = _BESSEL_ZEROS[k - 1]
    else:
        zero = beta + (1 / 8 - (31 / 384 - 3779 / 15360 / beta**2) / beta**2) / beta
    angle = zero / rho
    return math.sin(angle + (1 / math.tan(angle) - 1 / angle) / (8 * rho * rho)) ** 2


class _Polynomial:
    """F for u from `least` to `greatest`, in powers of -u 2^scale, which are at most about 1."""

    def __init__(self, n: int, least: float, greatest: float) -> None:
        m, scale = n // 2, -math.frexp(greatest)[1]
        self._n, self._scale = n, scale
        self._point = _GUESS_BITS - math.frexp(least)[1]
        terms = [term := 1 << _BITS]
        for j in range(1, m + 1):
            term = (term * ((m + 1 - j) * (2 * (n - m + j) - 1)) >> scale) // (2 * j * j)
            if not term:
                break
            terms.append(term)
        self._terms = terms[::-1]

    def node_near(self, u: float) -> tuple[float, float]:
        """A node and its weight, by Halley's method. One step is enough but for the least n."""
        n, point, shift = self._n, self._point, self._point - self._scale
        # The hypergeometric equation: u (1 - u) F'' + (1 - c u) F' + q F = 0.
        c, q = 1.5 + n % 2, n // 2 * (n - n // 2 + 0.5)
        while True:
            fixed = int(math.ldexp(u, point))
            value = slope = 0
            for term in self._terms:
                slope = value - (slope * fixed >> shift)
                value = term - (value * fixed >> shift)
            u = math.ldexp(fixed, -point)
            product, newton = u * (1 - u), value / (slope << self._scale)
            second = (q * newton + c * u - 1) / product  # F'' / F'
            step = newton / (1 + newton * second / 2)
            if q * step * step < _CLOSE**2 * product:
                break
            u += step
        third = (c - q + ((c + 2) * u - 2) * second) / product
        slope += int(slope * (step * (second + step * third / 2)))
        bits = point + _BITS
        one, root = 1 << bits, (fixed << _BITS) + int(math.ldexp(step, bits))
        square = one - root
        # The weight is 2 / ((1 - x^2) P_n'(x)^2).
        above = 1 << (2 + n % 2) * bits + 2 * (_BITS - self._scale) - 1
        below = root * slope * slope * (square * square if n % 2 else square)
        return math.isqrt(square << bits) / one, above / below
