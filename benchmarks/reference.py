"""Reference values, against mpmath and SymPy.

Run it with `python benchmarks/reference.py`. Both sides start with cold caches, are timed
in processor seconds, and must agree in every digit.
"""

import time

import mpmath
from sympy.integrals.quadrature import gauss_lobatto

from legdiff_verify import reference

DEGREES, DIGITS = range(41), 50
# The last coefficient is near 4e-9, so quad needs ten more digits to get fifty of its own.
QUAD_DIGITS = DIGITS + 10


def by_quad(k: int) -> mpmath.mpf:
    integral = mpmath.quad(
        lambda x: mpmath.exp(x) / (1 + 4 * x**2) * mpmath.legendre(k, x), [-1, 1]
    )
    return mpmath.sqrt(k + 0.5) * integral


def table() -> None:
    start = time.process_time()
    ours = reference.coefficients("exp(x)/(1 + 4*x^2)", DEGREES, digits=DIGITS)
    middle = time.process_time()
    with mpmath.workdps(QUAD_DIGITS):
        theirs = [by_quad(k) for k in DEGREES]
        end = time.process_time()
        for k in DEGREES:
            if mpmath.nstr(theirs[k], DIGITS) != mpmath.nstr(mpmath.mpf(ours[k]), DIGITS):
                raise SystemExit(f"Coefficient {k} differs: {ours[k]} and {theirs[k]}.")
    print(f"{len(DEGREES)} coefficients of exp(x)/(1 + 4x^2) to {DIGITS} digits")
    print(f"legdiff {middle - start:.3f} s, mpmath.quad {end - middle:.2f} s")
    print(f"ratio {(end - middle) / (middle - start):.0f}")


def high_index(k: int = 1000) -> None:
    """No quadrature reaches this one, so it is only timed, and held against its closed form."""
    start = time.process_time()
    ours = reference.coefficient("exp(x)", k, digits=DIGITS)
    print(f"coefficient {k} of exp(x): legdiff {time.process_time() - start:.2f} s")
    with mpmath.workdps(QUAD_DIGITS):
        true = mpmath.sqrt((2 * k + 1) * mpmath.pi) * mpmath.besseli(k + 0.5, 1)
        if mpmath.nstr(true, DIGITS) != mpmath.nstr(mpmath.mpf(ours), DIGITS):
            raise SystemExit(f"Coefficient {k} differs: {ours} and {true}.")


def lobatto(n: int = 20) -> None:
    start = time.process_time()
    ours = reference.lobatto(n, digits=DIGITS)
    middle = time.process_time()
    theirs = gauss_lobatto(n, QUAD_DIGITS)
    end = time.process_time()
    with mpmath.workdps(QUAD_DIGITS):
        for a, b in zip(ours.nodes + ours.weights, theirs[0] + theirs[1], strict=True):
            if mpmath.nstr(mpmath.mpf(a), DIGITS) != mpmath.nstr(mpmath.mpf(b), DIGITS):
                raise SystemExit(f"The Lobatto rules differ: {a} and {b}.")
    print(f"Lobatto rule of {n} nodes: legdiff {middle - start:.3f} s, SymPy {end - middle:.2f} s")
    print(f"ratio {(end - middle) / (middle - start):.0f}")


if __name__ == "__main__":
    table()
    high_index()
    lobatto()
