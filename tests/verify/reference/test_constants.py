import math
from fractions import Fraction
from functools import cache

import pytest

from legdiff_verify import reference
from legdiff_verify._errors import RefusalError


@cache
def nested_sum(k, l, r):
    if r == 1:
        return Fraction(k > l and (k - l) % 2)
    return sum(Fraction(2 * m + 1, 2) * nested_sum(m, l, r - 1) for m in range(k - 1, l, -2))


def test_b_is_the_nested_sum():
    for k in range(14):
        for l in range(k + 2):
            for r in range(1, 6):
                assert Fraction(reference.B(k, l, r).exact) == nested_sum(k, l, r)


C_TILDE = (1 + 4**11.2) ** -0.5
POINT = {"r": 2, "mu1": "5.6", "s": 2, "N": 1, "gamma": 2}
EXPECTED = {
    "c-tilde": C_TILDE,
    "c-tilde-mended": (1 + 5**11.2) ** -0.5,
    "c-bar": math.sqrt(1.5) / 8 * C_TILDE,
    "c-bar-sharp": math.sqrt(1.5) / 8 * C_TILDE * (2**5.5 - 1) / 5.5,
    "c-double-bar": C_TILDE / 32,
    "c-double-bar-sharp": 0.956437013525821 * C_TILDE / 2,
    "kappa": 0.956437013525821,
    "B-least": 3 / 8,
    "B-all-r": 1 / 4,
    "noise-C-p1": math.sqrt(1.5) / 8,
    "noise-C-p2": math.sqrt(sum((j + 0.5) / max(1, j) ** 20 for j in range(99)) / 10) / 8,
    "cross-size": 1 + math.pi**2 / 6,
}


@pytest.mark.parametrize("entry", reference.constants(), ids=lambda entry: entry.name)
def test_every_listed_constant_has_its_value(entry):
    found = reference.constant(entry.name, **{name: POINT[name] for name in entry.parameters})
    assert float(found) == pytest.approx(EXPECTED[entry.name], rel=1e-13, abs=0)


@pytest.mark.parametrize("r", [1, 2, 3])
def test_kappa_is_the_limit_that_it_is_said_to_be(r):
    def ratio(count):
        lowest = range(count + r, 2 * count + r)
        sums = (
            sum(math.sqrt(k + 0.5) * float(reference.B(k, l, r, digits=10)) for k in lowest)
            for l in range(2 * count)
        )
        norm = 2**r * math.sqrt(sum((l + 0.5) * total**2 for l, total in enumerate(sums)))
        return norm / (count + r / 2) ** (2 * r + 0.5)

    # The error is of the order 1/N, and one step of extrapolation removes that term.
    assert 2 * ratio(48) - ratio(24) == pytest.approx(float(reference.constant("kappa", r=r)), 0.01)


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("c", {}, "The names are c-tilde"),
        ("c-bar", {"r": 2}, "takes r, mu1, s"),
        ("c-tilde", {"mu1": 3, "s": 0.5}, "at least 1"),
        ("kappa", {"r": "3/2"}, "whole number"),
        ("cross-size", {"gamma": 1}, "gamma > 1"),
    ],
)
def test_bad_names_and_parameters_are_refused(name, parameters, cause):
    with pytest.raises(RefusalError, match=cause):
        reference.constant(name, **parameters)
