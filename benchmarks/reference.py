"""A table of reference coefficients, against `mpmath.quad` on each.

Run it with `python benchmarks/reference.py`. Both sides start with cold caches, are timed
in processor seconds, and must agree in every digit.
"""

import time

import mpmath

from legdiff_verify import reference

DEGREES, DIGITS = range(41), 50
# The last coefficient is near 4e-9, so quad needs ten more digits to get fifty of its own.
QUAD_DIGITS = DIGITS + 10


def by_quad(k: int) -> mpmath.mpf:
    integral = mpmath.quad(
        lambda x: mpmath.exp(x) / (1 + 4 * x**2) * mpmath.legendre(k, x), [-1, 1]
    )
    return mpmath.sqrt(k + 0.5) * integral


def main() -> None:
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


if __name__ == "__main__":
    main()
