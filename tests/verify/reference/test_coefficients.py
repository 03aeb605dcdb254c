import cProfile
import sys
from decimal import Context, Decimal

import flint
import mpmath
import pytest
from mpmath import mpf

from legdiff_verify import reference
from legdiff_verify._errors import RefusalError
from legdiff_verify.reference._examples import EXAMPLES
from legdiff_verify.reference._integrand import _evaluation
from legdiff_verify.reference._integrand._reading import FUNCTIONS, read
from legdiff_verify.reference._integrand._structure import _SLOPES, slope
from legdiff_verify.reference._quadrature import _panels
from legdiff_verify.reference._quadrature._line import Line


@pytest.fixture(autouse=True)
def _many_digits():
    with mpmath.workdps(45):
        yield


def assert_digits(found, true, digits):
    assert Decimal(found.value) == Context(prec=digits).create_decimal(mpmath.nstr(true, 45))


def against_p(f, k, *breaks):
    return mpmath.quad(lambda x: f(x) * mpmath.legendre(k, x), [-1, *breaks, 1])


def of_exp(k, a=1):
    return mpmath.sqrt(2 * mpmath.pi / a) * mpmath.besseli(k + 0.5, a)


def of_end_power(k, a):
    """The integral of (1 + x)^a P_k."""
    return 2 ** (a + 1) * mpmath.gammaprod([a + 1, a + 1], [a + k + 2, a + 1 - k])


def of_peak(k, a, centre):
    """Of exp(-a (x - centre)^2), for k <= 3 and a peak so narrow that the ends do not matter."""
    value, _, half_curvature = mpmath.taylor(lambda x: mpmath.legendre(k, x), centre, 2)
    return mpmath.sqrt(mpmath.pi / a) * (value + half_curvature / (2 * a))


def of_cube_root_case():
    def f(x):
        return max(mpmath.sign(x) * mpmath.cbrt(abs(x * (1 + x))), -(x + 1) / 2)

    return against_p(f, 3, mpmath.sqrt(24) - 5, 0)


@pytest.mark.parametrize(
    ("expression", "k", "integral", "certified"),
    [
        ("exp(x)", 60, lambda: of_exp(60), True),
        ("1e-5000*exp(x)", 3, lambda: of_exp(3) / mpf(10) ** 5000, True),
        ("exp(1e6*x)", 5, lambda: of_exp(5, mpf(10) ** 6), True),
        ("exp(-1e12*(x - 0.3)^2)", 3, lambda: of_peak(3, mpf(10) ** 12, mpf("0.3")), True),
        ("1 + exp(-1e16*(x - 0.3)^2)", 2, lambda: of_peak(2, mpf(10) ** 16, mpf("0.3")), True),
        ("1/(x^2 + 1e-20)", 0, lambda: 2 * 10**10 * mpmath.atan(10**10), True),
        ("1/(1 + 1e-9 - x)", 1, lambda: (1 + mpf("1e-9")) * mpmath.log(2 * 10**9 + 1) - 2, True),
        (
            "abs(exp(x) - 2)",
            2,
            lambda: against_p(lambda x: abs(mpmath.exp(x) - 2), 2, mpmath.ln2),
            True,
        ),
        ("sign(x^2 - 1/2)", 2, lambda: 1 / mpmath.sqrt(2), True),
        ("floor(exp(x))", 0, lambda: 2 - mpmath.ln2, True),
        ("max(cbrt(x*(1 + x)), -(x + 1)/2)", 3, of_cube_root_case, True),
        ("sqrt(1 + x)", 4, lambda: of_end_power(4, mpf(1) / 2), True),
        ("(1 + x)^-0.95", 4, lambda: of_end_power(4, mpf("-0.95")), False),
        ("log(1 - x)", 3, lambda: mpf(-1) / 6, False),
        ("1/sqrt(abs(x^2 - 1/2))", 0, lambda: mpmath.pi + 2 * mpmath.acosh(mpmath.sqrt(2)), False),
        (
            "log(1 + x) + exp(-1e20*(x + 0.9999)^2)",
            1,
            lambda: 1 + of_peak(1, mpf(10) ** 20, mpf("-0.9999")),
            False,
        ),
        ("log(2 - 2*cos(x))", 0, lambda: -4 * mpmath.clsin(2, 1), False),
        ("sin(x)/x", 0, lambda: 2 * mpmath.si(1), False),
        ("sinc(x)", 0, lambda: 2 * mpmath.si(1), True),
        ("exp(-1/abs(x))", 0, lambda: 2 * mpmath.expint(2, 1), True),
        (
            "sqrt(1 + x)*besselj(1/2, 1 + x)",
            0,
            lambda: (1 - mpmath.cos(2)) / mpmath.sqrt(mpmath.pi / 2),
            True,
        ),
        (
            "besselj(-3, 2*x) + besseli(-1, -x)",
            1,
            lambda: against_p(lambda x: mpmath.besselj(-3, 2 * x) + mpmath.besseli(1, -x), 1),
            True,
        ),
        ("exp(x)", 1000, lambda: of_exp(1000), True),
        ("cos(20*x)", 202, lambda: -mpmath.sqrt(mpmath.pi / 10) * mpmath.besselj(202.5, 20), True),
        ("1/(3 - x)", 300, lambda: 2 * mpmath.legenq(300, 0, 3, type=3).real, True),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_digit_matches_an_independent_value(expression, k, integral, certified):
    found = reference.coefficient(expression, k)
    assert_digits(found, mpmath.sqrt(k + 0.5) * integral(), 30)
    assert found.certified is certified


@pytest.mark.parametrize("name", [n for n in FUNCTIONS if n not in ("piecewise", "min", "max")])
def test_each_function_means_what_its_name_says(name):
    special = {
        "abs": abs,
        "heaviside": lambda u: 1,
        "log2": lambda u: mpmath.log(u, 2),
        "P": mpmath.legendre,
        "phi": lambda n, u: mpmath.sqrt(n + 0.5) * mpmath.legendre(n, u),
    }
    f, shift = special.get(name) or getattr(mpmath, name), 0.5 + (name == "acosh")
    index = (3,) * (name in ("P", "phi", "besselj", "besseli"))
    found = reference.coefficient(f"{name}({'3, ' * len(index)}x/4 + {shift})", 0, digits=12)
    with mpmath.workdps(20):
        assert_digits(found, against_p(lambda x: f(*index, x / 4 + shift), 0) / mpmath.sqrt(2), 12)


@pytest.mark.parametrize("name", [*_SLOPES, "sqrt"])
def test_the_slopes_behind_root_finding_are_derivatives(name):
    formula = read(f"x^x * {name}(x^2/2 + 1/9)")
    value, derivative = (
        _evaluation.build(f, _evaluation.FLOATS) for f in (formula, slope(formula))
    )
    x = mpf(3) / 4
    assert abs(derivative(x, 0) - (value(x + 2.0**-40, 0) - value(x - 2.0**-40, 0)) * 2**39) < 1e-20


@pytest.mark.parametrize("bits", [10, 30, 90])
def test_an_enclosure_holds_the_integral_and_is_tight(bits):
    with flint.ctx.workprec(200):
        (ball,) = Line(read("1/(1 + 400*x^2)")).enclose([(0,)], bits)
        assert ball.contains(flint.arb(20).atan() / 10)
        assert ball.rel_accuracy_bits() > bits - 10


@pytest.mark.parametrize(
    ("expression", "index", "exact"),
    [
        ("abs(x - 0.3)", (0,), "109/200"),
        ("max(0, 1 - 4*x^2)", (0,), "1/3"),
        ("Piecewise((0, x < 0), (x, True))", (1,), "1/2"),
        ("piecewise(-1/2 < x <= 1/2, 1, 0)", (0,), "1/2"),
        ("sign(sin(pi*x))", (1,), "3/2"),
        ("floor(2*x)", (0,), "-1/2"),
        ("P(7, x)", (7,), "1"),
        ("abs(x - y)", (0, 0), "2/3"),
        ("abs(x*y)", (0, 0), "1/4"),
        ("max(x, y)", (1, 0), "1/2"),
        ("(x + 2*y)^2", (1, 1), "4"),
    ],
)
def test_piecewise_polynomials_are_exact(expression, index, exact):
    assert reference.coefficient(expression, *index, classical=True).exact == exact


@pytest.mark.parametrize(
    ("expression", "index"),
    [
        ("cos(x)/(1 + x^2)", (999,)),
        ("exp(x) + exp(-x)", (3,)),
        ("abs(tan(x))", (1,)),
        ("log((1 + x)/(1 - x))", (2,)),
        ("pi*x^2 + sqrt(2)*x", (3,)),
        ("cos(pi*x)", (0,)),
        ("sin(x)^2 + cos(x)^2", (2,)),
        ("cos(3*acos(x))", (5,)),
        ("1/(1 + exp(-x))", (998,)),
        ("x/(exp(x) - 1)", (3,)),
        ("x*log(1 + exp(2*x))", (4,)),
        ("log(x + sqrt(1 + x^2))", (0,)),
        ("atan(exp(x))", (2,)),
        ("x*erfc(x)", (3,)),
        ("sin(pi*(x + 1)/2)", (41,)),
        ("exp(cos(x - 3*pi))", (41,)),
        ("1/(1 + 2^x) + pi*P(6, x)", (2,)),
        ("(sin(x) + cos(x))^2", (2,)),
        ("1/(1 + exp(-x*y))", (2, 2)),
        ("exp(x*y)", (2, 3)),
        ("exp(x) - exp(y)", (0, 0)),
        ("exp(x)", (1, 1)),
    ],
)
def test_an_exact_zero_prints_as_zero(expression, index):
    assert reference.coefficient(expression, *index) == reference.Value("0", "0", certified=True)


def test_a_tiny_value_is_not_taken_for_zero():
    assert (
        reference.coefficient("cos(pi*x) + 1e-200", 0, classical=True, digits=3).value
        == "1.00e-200"
    )
    with pytest.raises(RefusalError, match="may be zero"):
        reference.coefficient("cos(pi*x) + 1e-5000", 0, digits=3)


@pytest.mark.parametrize(
    ("expression", "index", "integral"),
    [
        ("exp(x*y)", (0, 0), lambda: 4 * mpmath.shi(1)),
        ("exp(x + 2*y)", (3, 5), lambda: of_exp(3) * of_exp(5, 2)),
        ("sin(x - y)", (1, 0), lambda: 4 * (mpmath.sin(1) - mpmath.cos(1)) * mpmath.sin(1)),
        ("exp(-abs(x - y))", (0, 0), lambda: 2 + 2 * mpmath.exp(-2)),
        ("1/sqrt(x^2 + y^2)", (0, 0), lambda: 8 * mpmath.asinh(1)),
        (
            "1/(4 + x + 2*y)",
            (2, 0),
            lambda: against_p(lambda x: mpmath.log((6 + x) / (2 + x)) / 2, 2),
        ),
        (
            "piecewise(y < x, exp(y), 0)",
            (2, 1),
            lambda: against_p(lambda x: (x - 1) * mpmath.exp(x) + 2 / mpmath.e, 2),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_functions_of_two_variables(expression, index, integral):
    found = reference.coefficient(expression, *index, digits=20)
    assert_digits(found, mpmath.sqrt((index[0] + 0.5) * (index[1] + 0.5)) * integral(), 20)
    assert found.certified


def test_a_peak_in_two_variables_is_cut_along_both():
    def across(x):
        root = mpmath.sqrt(1 + 25 * x * x)
        return 2 * mpmath.atan(5 / root) / (5 * root)

    found = reference.coefficient("1/(1 + 25*(x^2 + y^2))", 0, 0, digits=4)
    assert_digits(found, against_p(across, 0, 0) / 2, 4)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_papers_examples_match_their_closed_forms(name):
    example = EXAMPLES[name]
    for (k, j), found in reference.coefficients(name, range(6), range(6)).items():
        true = example.x_factor.coefficient(k) * example.y_factor.coefficient(j) / example.divisor
        assert_digits(found, true, 30)


def test_a_table_is_right_down_to_its_smallest_entry():
    for k, found in reference.coefficients("exp(x)", range(41)).items():
        assert_digits(found, mpmath.sqrt(k + 0.5) * of_exp(k), 30)


def test_a_thousand_digits():
    with mpmath.workdps(1010):
        true = mpmath.nstr(mpmath.sinh(1), 1000)
    assert reference.coefficient("exp(x)", 0, digits=1000, classical=True).value == true


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        ("1/x", "diverges at 0"),
        ("exp(x) + 1e-200/(1 - x)", "diverges at 1"),
        ("tan(2*x)", "diverges at -0.785398"),
        ("1/(x*log(abs(x)/2))", "diverges"),
        ("exp(1/x)", r"diverges at 0\."),
        ("1/(x - y)", "no bound"),
        ("exp(exp(100*x))", "too large to compute"),
        ("sqrt(x)", "not real"),
        ("sin(log(x*y))", "not real"),
        ("0/0", "not a finite"),
        ("9^9^9^9", "limit"),
        ("exp(exp(exp(exp(9))))", "too large"),
        ("(1 + x)^100000", "degree"),
        ("abs(" * 30 + "x" + "-1)" * 30, "parts"),
        ("t", "Unknown name"),
        ("open(x)", "Unknown function"),
    ],
    ids=lambda text: text[:20],
)
def test_what_has_no_value_is_refused_with_its_cause(expression, cause):
    with pytest.raises(RefusalError, match=cause):
        reference.coefficient(expression, 0, 0)


def test_the_time_limit_ends_a_long_look_up():
    with pytest.raises(RefusalError, match="not reached"):
        reference.coefficient("exp(abs(x))", 5000, seconds=0.05)


def test_no_value_is_given_when_mpmath_disagrees(monkeypatch):
    monkeypatch.setattr(mpmath, "atan", mpmath.tanh)
    with pytest.raises(RefusalError, match="disagree"):
        reference.coefficient("atan(x/2)", 1, digits=5)


def test_a_bounded_function_with_an_essential_singularity():
    found = reference.coefficient("1/(1 + exp(1/x))", 1, digits=15)
    assert (found.value, found.certified) == ("-0.400757643781781", True)


def test_the_logistic_function_has_only_one_even_term():
    table = reference.coefficients("1/(1 + exp(-x))", range(5), digits=14)
    assert [entry.value for entry in table.values()] == [
        "0.70710678118655",
        "0.19459395753329",
        "0",
        "-0.0040031407616224",
        "0",
    ]
    assert table[0].exact == "sqrt(2)/2"


@pytest.mark.parametrize(
    ("expression", "index", "cause"),
    [
        ("sqrt(max(0, 1 - x^2 - y^2))", (0, 0), "along a curve"),
        ("asin(min(1, x^2 + y^2))", (0, 0), "along a curve"),
        ("sin(1e6*x)", (1,), "oscillates"),
    ],
)
def test_too_much_work_is_refused_with_its_cause(expression, index, cause, monkeypatch):
    monkeypatch.setattr(_panels, "_MAX_BOXES", {1: 200, 2: 200})
    with pytest.raises(RefusalError, match=cause):
        reference.coefficient(expression, *index)


def test_a_table_keeps_its_other_entries_and_bounds_the_unsettled_one():
    table = reference.coefficients("cos(pi*x) + 1e-5000", range(3), digits=5, classical=True)
    assert_digits(table[2], -15 / mpmath.pi**2, 5)
    assert table[1].value == "0"
    assert isinstance(table[0], reference.Unsettled)
    assert Decimal("1e-5000") <= Decimal(table[0].bound) < Decimal("1e-300")
    with pytest.raises(RefusalError, match="may be zero"):
        float(table[0])


def test_a_table_keeps_what_it_had_when_time_ran_out(monkeypatch):
    enclose = Line.enclose

    def hurried(self, indices, bits):
        if bits > 200:
            raise RefusalError("Out of time.")
        return enclose(self, indices, bits)

    monkeypatch.setattr(Line, "enclose", hurried)
    table = reference.coefficients("exp(x/1e9)", [0, 20], digits=5)
    assert (table[0].value, table[20].reason) == ("1.4142", "Out of time.")
    assert mpf(table[20].bound) > 5 * of_exp(20, mpf(10) ** -9)


def test_a_table_joins_the_contours_to_the_panels():
    for k, found in reference.coefficients("exp(3*x)", range(0, 200, 7), digits=20).items():
        assert_digits(found, mpmath.sqrt(k + 0.5) * of_exp(k, 3), 20)


@pytest.mark.parametrize("bits", [1, 20, 90])
def test_a_contour_holds_the_integral_and_is_tight(bits):
    with flint.ctx.workprec(400):
        (ball,) = Line(read("1/(3 - x)")).enclose([(60,)], bits)
        assert ball.contains(flint.arb(2 * mpmath.legenq(60, 0, 3, type=3).real))
        assert ball.rel_accuracy_bits() > bits - 10


def test_a_contour_is_confirmed_too(monkeypatch):
    monkeypatch.setattr(mpmath, "sinh", mpmath.sin)
    with pytest.raises(RefusalError, match="disagree"):
        reference.coefficient("sinh(x)", 51, digits=5)


@pytest.mark.parametrize("name", ["sin", "cos"])
@pytest.mark.parametrize("turns", [-3, -2, -1, 1, 2, 3, 4, 0.5])
def test_taking_a_phase_out_keeps_the_value(name, turns):
    x, f = mpf(3) / 7, getattr(mpmath, name)
    for argument, value in (("x + pi*N/2", x), ("-pi*(x - N/2)", -mpmath.pi * x), ("pi*N/2", 0)):
        formula = read(f"{name}({argument.replace('N', f'({turns})')})")
        found = _evaluation.evaluate(formula, _evaluation.FLOATS, x, 0)
        assert abs(found - f(value + turns * mpmath.pi / 2)) < 1e-40


def test_an_interval_shifts_the_polynomials():
    assert reference.coefficient("x^2", 1, interval=(1, 3), classical=True).exact == "4"
    assert reference.coefficient("x*y", 1, 0, interval=(0, 2), classical=True).exact == "1"
    found = reference.coefficient("sin(x)", 0, interval=(0, "pi"), classical=True)
    assert_digits(found, 2 / mpmath.pi, 30)
    with pytest.raises(RefusalError, match="diverges at 3,"):
        reference.coefficient("1/(x - 3)", 0, interval=(0, 10))
    with pytest.raises(RefusalError, match=r"runs over \[2, 5\]"):
        reference.coefficient("sqrt(1 - x)", 0, interval=(2, 5))


def test_asking_sympy_leaves_a_profiler_running():
    with cProfile.Profile() as profile:
        hook = sys.getprofile()
        assert reference.coefficient("cos(2*pi*x)", 0).value == "0"
        assert sys.getprofile() is hook
        reference.B(6, 0, 4)
    assert reference.B.__code__ in [entry.code for entry in profile.getstats()]


@pytest.mark.parametrize(("expression", "k"), [("besselj(-3, x)", 2), ("besseli(2, 3*x)", 1)])
def test_a_bessel_function_has_the_parity_of_its_order(expression, k):
    assert reference.coefficient(expression, k).value == "0"
