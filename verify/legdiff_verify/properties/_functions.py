"""Each of legdiff's numeric functions against the reference or exact arithmetic."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

import legdiff
from legdiff.internal import SQUARE, Array, Domain, Order
from legdiff_verify import reference
from legdiff_verify.properties import _inputs, _oracles
from legdiff_verify.properties._inputs import Coefficients, cases, degrees
from legdiff_verify.properties._property import (
    EPS,
    SWEPT,
    Closeness,
    Sweep,
    holds_for,
    padded,
    summing,
)
from legdiff_verify.reference.internal import PiecewisePolynomial

_ENDS = [1.0, -1.0, 1 - 2.0**-26, 0.0, 0.3, -0.8]
_EXPONENTS = st.sampled_from([1.0, 2.0, math.inf, 1.5, 7.0, 300.0])


@holds_for(
    cases(k=degrees(300), r=st.integers(0, 6), x=_inputs.point_lists()),
    {"k": 3, "r": 2, "x": _ENDS},
    {"k": 86, "r": 1, "x": _ENDS * 12},
    {"k": 90, "r": 40, "x": _ENDS},
    {"k": 20_000, "r": 0, "x": [1.0, 1 - 1e-15, 1 - 1e-12, 1e-10 - 1, 0.4999, -0.5]},
    sweep=Sweep("k", range(SWEPT + 1), lambda k: [{"k": k, "r": 0, "x": _ENDS}]),
)
def basis_values(k: int, r: int, x: list[float]) -> Iterator[Closeness]:
    """phi_k^(r)(x) loses at most two roundings of its local height a step, at the ends too."""
    got = legdiff.basis(k, x, r)[:6, k]
    right, height = math.sqrt(k + 0.5) * np.array([_oracles.legendre(k, t, r) for t in x[:6]]).T
    yield Closeness("phi", got, right, height, 2 * EPS * (k + 2))


@holds_for(
    cases(n=degrees(150, 1)),
    {"n": 500},
    sweep=Sweep("n", range(1, SWEPT + 1), lambda n: [{"n": n}]),
)
def gauss_rule(n: int) -> Iterator[Closeness]:
    """Every node is within 4e-16, and every weight within 2e-14 relative."""
    yield from _judge_rule(legdiff.gauss(n), _oracles.gauss(n))


@holds_for(
    cases(n=degrees(30_000, 100), index=st.integers(0, 14) | st.integers(0, 30_000)),
    *({"n": 100_000, "index": index} for index in (0, 9, 10, 31_415, 50_000)),
)
def gauss_large_rule(n: int, index: int) -> Iterator[Closeness]:
    """The same holds for single nodes of large rules, the end ones included."""
    right = np.array(reference.gauss_node(n, index % n, digits=20), dtype=float)
    yield from _judge_rule(np.array(legdiff.gauss(n))[:, index % n], right)


def _judge_rule(
    got: Array | tuple[Array, Array], right: Array | tuple[Array, Array]
) -> Iterator[Closeness]:
    # The right node is itself rounded, by up to EPS / 4.
    yield Closeness("nodes", got[0], right[0], 1.0, 4e-16 - EPS / 4)
    yield Closeness("weights", got[1], right[1], right[1], 2e-14 - EPS)


@holds_for(
    _inputs.crosses(300),
    {"order": (1, 0), "n": 4, "gamma": Fraction(1)},
    {"order": (0, 2), "n": 32, "gamma": Fraction(4, 3)},
    {"order": (1, 0), "n": 125, "gamma": Fraction(3)},
    {"order": (1, 0), "n": 1000, "gamma": Fraction(3, 2)},
    sweep=Sweep(
        "n", range(1, SWEPT + 1), lambda n: [{"order": (1, 0), "n": n, "gamma": Fraction(2)}]
    ),
)
def cross_members(order: Order, n: int, gamma: Fraction) -> Iterator[Closeness]:
    """The cross lists, counts and contains exactly the indices of its definition."""
    cross = legdiff.HyperbolicCross(n, gamma, order)
    right = _oracles.cross(n, gamma, order, (n + 2, n + 2))
    for what, (k, j) in (("indices()", cross.indices()), ("iteration", zip(*cross, strict=True))):
        counts = np.zeros(right.shape)
        np.add.at(counts, (k, j), 1)
        yield Closeness(what, counts, right, 0, 0)
    yield Closeness("len", len(cross), right.sum(), 0, 0)
    yield Closeness("shape", cross.shape, np.argwhere(right).max(axis=0) + 1, 0, 0)
    edge = np.argwhere((right != np.roll(right, 1, 0)) | (right != np.roll(right, -1, 1)))
    yield Closeness("in", [tuple(index) in cross for index in edge], right[*edge.T], 0, 0)


@holds_for(
    cases(c=_inputs.matrices(24), order=_inputs.orders(), domain=_inputs.domains()),
    {"c": Coefficients((4, 3)), "order": (1, 1), "domain": ((0.0, 4.0), (0.0, 4.0))},
    {"c": Coefficients((2000, 1), 1, -30), "order": (4, 0), "domain": SQUARE},
    sweep=Sweep(
        "degree",
        range(SWEPT + 1),
        lambda k: [{"c": Coefficients((k + 1, 1), k), "order": (1, 0), "domain": SQUARE}],
    ),
)
def series_derivative(c: Coefficients, order: Order, domain: Domain) -> Iterator[Closeness]:
    """Each coefficient of a derivative loses no more than its running sums can."""
    got = legdiff.Series(c.array(), domain).derivative(order).coefficients
    right = _oracles.derivative(c.array(), order, domain)
    yield padded("coefficients", got, *right, summing(max(c.shape), sum(order)))


@holds_for(
    cases(c=_inputs.matrices(24), t=_inputs.point_lists(), domain=_inputs.domains()),
    {"c": Coefficients((3, 5), 1), "t": _ENDS * 12, "domain": ((0.0, 4.0), (1e9, 1e9 + 5))},
    {"c": Coefficients((1500, 2), 1), "t": _ENDS, "domain": SQUARE},
)
def series_values(c: Coefficients, t: list[float], domain: Domain) -> Iterator[Closeness]:
    """A series has the right values, at points and on grids, on any rectangle."""
    series = legdiff.Series(c.array(), domain)
    x, y = ([_inputs.placed(point, side) for point in t] for side in domain)
    y.reverse()
    right = _oracles.values(c.array(), x, y, domain)
    # Mapping a point rounds it, and P_k has slope k^2 / 2 at the ends.
    rtol = 4 * EPS * sum(length if domain == SQUARE else length**2 for length in c.shape)
    yield Closeness("grid", series.grid(x, y), right, _peak(c.array()), rtol)
    yield Closeness("points", series(x, y), np.diag(right), _peak(c.array()), rtol)


@holds_for(st.nothing(), {"n": 256, "count": 60_000})
def series_values_in_bulk(n: int, count: int) -> Iterator[Closeness]:
    """So has a cross at many points, where the compiled code runs if it is installed."""
    series = legdiff.truncate(Coefficients((n + 1, n + 1), 1).array(), (1, 0), n)
    x, y = np.cos(np.arange(count)), np.cos(np.arange(count) * 0.7)
    some = slice(None, None, count // 12 + 1)
    right = _oracles.values(series.coefficients, x[some].tolist(), y[some].tolist(), SQUARE)
    scale = _peak(series.coefficients)
    yield Closeness("points", series(x, y)[some], np.diag(right), scale, 8 * EPS * n)


@holds_for(
    cases(c=_inputs.matrices(12), domain=_inputs.domains()),
    {"c": Coefficients((3, 2), 1, 0, 200), "domain": ((0.0, 4.0), (0.0, 1.0))},
)
def series_norm(c: Coefficients, domain: Domain) -> Iterator[Closeness]:
    """The L2 norm is that of the coefficients, scaled to the rectangle, and does not overflow."""
    area = math.prod(high - low for low, high in domain)
    right = _oracles.weighted_norm(c.array(), 2) * math.sqrt(area / 4)
    yield Closeness("norm", legdiff.Series(c.array(), domain).norm(), right, right, 16 * EPS)


@holds_for(cases(c=_inputs.matrices(30)), {"c": Coefficients((3, 2), 1)})
def series_conversion(c: Coefficients) -> Iterator[Closeness]:
    """NumPy's coefficients are ours times phi_k(1) phi_j(1), in both directions."""
    at_one = [float(reference.phi(k, 1)) for k in range(max(c.shape))]
    ends = np.outer(at_one[: c.shape[0]], at_one[: c.shape[1]])
    given = c.array()
    to_numpy, from_numpy = legdiff.Series(given).to_numpy(), legdiff.Series.from_numpy(given)
    yield Closeness("to_numpy", to_numpy, given * ends, abs(given) * ends, 4 * EPS)
    yield Closeness("from_numpy", from_numpy.coefficients, given / ends, abs(given) / ends, 4 * EPS)


@holds_for(
    _inputs.truncations(48),
    {"c": Coefficients((6, 6)), "order": (1, 0), "n": 4, "gamma": Fraction(1)},
    {"c": Coefficients((34, 34), 1), "order": (0, 2), "n": 32, "gamma": Fraction(4, 3)},
    {"c": Coefficients((56, 56), 1), "order": (2, 1), "n": 54, "gamma": Fraction(3, 2)},
    {"c": Coefficients((127, 127), 1), "order": (1, 0), "n": 125, "gamma": Fraction(3)},
)
def truncate_method(c: Coefficients, order: Order, n: int, gamma: Fraction) -> Iterator[Closeness]:
    """The result is the exact derivative of the series cut to the cross, for every order."""
    right = _oracles.derivative(c.array() * _oracles.cross(n, gamma, order, c.shape), order, SQUARE)
    got = legdiff.truncate(c.array(), order, n, gamma)
    rtol = summing(n, sum(order))
    yield padded("coefficients", got.coefficients, *right, rtol)
    x, y = _ENDS[::2], _ENDS[1::2]
    values = _oracles.values(right.value, x, y, SQUARE)
    yield Closeness("grid", got.grid(x, y), values, _peak(right.magnitude), rtol + 8 * EPS * n)


@holds_for(
    cases(degree=degrees(30), power=st.integers(0, 9), kink=_inputs.points()),
    {"degree": 4, "power": 1, "kink": 0.3},
)
def project_function(degree: int, power: int, kink: float) -> Iterator[Closeness]:
    """Gauss quadrature with a break point is exact for (x - kink)_+^power times y."""
    a = Fraction(kink)
    ramp = tuple(math.comb(power, i) * (-a) ** (power - i) for i in range(power + 1))
    exact = PiecewisePolynomial((Fraction(-1), a, Fraction(1)), ((), ramp))
    in_x = [float(exact.moment(k)) * math.sqrt(k + 0.5) for k in range(degree + 1)]
    got = legdiff.project(
        lambda x, y: (x > kink) * (x - kink) ** power * y, (degree, 1), breaks=([kink], [])
    )
    right = np.outer(in_x, [0, math.sqrt(2 / 3)])
    yield Closeness("coefficients", got, right, max(1 - kink, 1) ** power, summing(degree + 64, 2))


@holds_for(
    cases(values=_inputs.matrices(16), degree=st.integers(0, 12), stretch=st.floats(1, 2)),
    {"values": Coefficients((5, 4), 1), "degree": 3, "stretch": 1.5},
)
def project_samples(values: Coefficients, degree: int, stretch: float) -> Iterator[Closeness]:
    """The coefficients of samples are the trapezoid sums, on uneven and descending axes too."""
    samples = np.pad(values.array(), (0, 1), mode="wrap")
    x, y = (np.arange(float(length)) ** stretch for length in samples.shape)
    right = _oracles.trapezoid(samples, x.tolist(), y.tolist(), (degree + 1, degree + 1))
    got = legdiff.project_samples(samples[::-1], x[::-1], y, degree=degree)
    scale = 4 * (degree + 0.5) * abs(samples).max()
    yield Closeness("coefficients", got, right, scale, EPS * (degree**2 + sum(samples.shape)))


@holds_for(
    cases(length=degrees(200, 1), exponent=st.integers(-200, 200), p=_EXPONENTS),
    {"length": 5, "exponent": -7, "p": 1.5},
)
def sequence_noise(length: int, exponent: int, p: float) -> Iterator[Closeness]:
    """Noise has the l_p norm that was asked for."""
    delta = 10.0**exponent
    got = _oracles.weighted_norm(legdiff.noise(length, delta, p, seed=length), p)
    yield Closeness("norm", got, delta, delta, 16 * EPS)


@holds_for(
    cases(c=_inputs.matrices(12), mu=st.tuples(*[st.integers(0, 80)] * 2), s=_EXPONENTS),
    {"c": Coefficients((4, 3), 1), "mu": (22, 9), "s": 2.0},
)
def sequence_class_norm(c: Coefficients, mu: Order, s: float) -> Iterator[Closeness]:
    """The class norm, for mu in quarters, is that of its definition."""
    quarters = (mu[0] / 4, mu[1] / 4)
    right = _oracles.weighted_norm(c.array(), s, quarters)
    yield Closeness("norm", legdiff.class_norm(c.array(), quarters, s), right, right, 32 * EPS)


def _peak(c: Array) -> float:
    """The sum of the terms' greatest sizes: every phi_k peaks at 1."""
    in_x, in_y = (np.sqrt(np.arange(length) + 0.5) for length in c.shape)
    return float(in_x @ abs(c) @ in_y)


PROPERTIES = (
    basis_values,
    gauss_rule,
    gauss_large_rule,
    cross_members,
    series_derivative,
    series_values,
    series_values_in_bulk,
    series_norm,
    series_conversion,
    truncate_method,
    project_function,
    project_samples,
    sequence_noise,
    sequence_class_norm,
)
