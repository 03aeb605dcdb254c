"""`plan` against brute force, and against what the method really does to functions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import legendre
from scipy.special import gammaln, logsumexp, zeta

import legdiff
from legdiff._cross import least_n

INF = math.inf
TERMS = 100_000
FEWER = settings(max_examples=settings.default.max_examples // 2)


def conjugate(p):
    return INF if p == 1 else 1 if p == INF else p / (p - 1)


def log_norm(logs, q):
    return np.max(logs) if q == INF else logsumexp(q * np.asarray(logs)) / q


def log_peaks(k, r):
    """The logarithm of phi_k^(r)(1), from factorials."""
    falling = gammaln(k + r + 1) - gammaln(k - r + 1)
    return np.log(k + 0.5) / 2 + falling - r * math.log(2) - gammaln(r + 1)


def log_tails(r, mu, q):
    """Every tail of the weighted peaks from k = r on. Past TERMS, a zeta function just below."""
    k = np.arange(r, TERMS)
    logs = log_peaks(k, r) - mu * np.log(np.maximum(k, 1))
    if q == INF:
        return np.maximum.accumulate(logs[::-1])[::-1]
    with np.errstate(divide="ignore"):
        rest = np.log(zeta(q * (mu - 2 * r - 0.5), TERMS)) - q * math.log(2**r * math.factorial(r))
    return np.logaddexp.accumulate(np.append(q * logs, rest)[::-1])[::-1] / q


def brute_force(*, delta, order, mu, s, p):
    """The worst case in C as a function of the cross, summed row by row."""
    flip = 1 if order[0] else -1
    (r, least), (along, across) = order[::flip], mu[::flip]
    dual, q = conjugate(s), conjugate(p)
    tails, far_rows = log_tails(r, along, dual), log_tails(least, across, dual)
    peaks = log_peaks(np.arange(r, TERMS), r)
    heads = peaks if q == INF else np.logaddexp.accumulate(q * peaks) / q

    def worst(n, gamma):
        indices = legdiff.HyperbolicCross(n, gamma, order).indices()
        heights = np.bincount(indices[::flip][1])[least:]
        j = least + np.arange(len(heights))
        rows = log_peaks(j, least) - across * np.log(np.maximum(j, 1)) + tails[heights]
        truncation = log_norm(np.append(rows, far_rows[len(j)] + tails[0]), dual)
        noise = math.log(delta) + log_norm(log_peaks(j, least) + heads[heights - 1], q)
        return math.exp(np.logaddexp(truncation, noise))

    return worst


@st.composite
def problems(draw, metric, margins, sizes):
    """Parameters inside the theorems, with delta such that n comes out near one of `sizes`."""
    r, mixed = draw(st.integers(1, 4)), draw(st.sampled_from([0, 0, 1, 2, 3]))
    s = draw(st.sampled_from([1, 1.01, 1.5, 2, 3, 40]))
    p = draw(st.sampled_from([1, 1.01, 1.5, 2, 5, INF]))
    shift, decay = (1.5 if metric == "C" else 0.5) - 1 / s, draw(st.sampled_from(margins))
    along = 2 * r + shift + decay
    least = 2 * mixed + shift if mixed else max(along - 2 * r, decay)
    across = least + draw(st.sampled_from(margins))
    rougher = min(along, across) if mixed else along
    delta = draw(st.sampled_from(sizes)) ** -(rougher + 1 / s - 1 / p)
    flip = draw(st.sampled_from([1, -1]))
    order, mu = (r, mixed)[::flip], (along, across)[::flip]
    return {"delta": delta, "order": order, "mu": mu, "s": s, "p": p}


@FEWER
@given(problems("C", margins=[1e-6, 0.01, 0.3, 2, 9, 100], sizes=[1.001, 3, 20, 90]))
def test_bound_and_n_match_brute_force_in_c(problem):
    plan, worst = legdiff.plan(**problem), brute_force(**problem)
    true = worst(plan.n, plan.gamma)
    assert true <= plan.bound <= 1.02 * true
    others = [1, 0.3, 0.6, 1.5, 3] if min(problem["order"]) else [1]
    for gamma in (plan.gamma, *others):
        least = least_n(gamma, problem["order"])
        sizes = {*np.geomspace(least, 4 * min(plan.n, 20 * least) + least + 40, 25).astype(int)}
        slack = 1.02 if gamma == plan.gamma else 1.05
        assert true <= slack * min(worst(max(n, least), gamma) for n in sizes)


@pytest.mark.parametrize(
    ("delta", "order", "mu", "s", "p", "gamma"),
    [
        (1e-14, (1, 0), (3.2, 1.21), 2, 2, 1),
        (1e-12, (1, 0), (2.6, 0.61), 1, 1, 1),
        (1e-16, (1, 0), (3.51, 1.52), 100, INF, 1.2),
        (1e-300, (1, 0), (70, 68.01), 2, 2, 1),
        (1e-300, (20, 0), (70, 70), 3, 1.5, 1.5),
        (1e-15, (1, 1), (3.2, 3.2), 2, 2, 1),
        (1e-32, (2, 3), (5.7, 7.4), 3, INF, 0.9),
    ],
)
def test_bound_stays_tight_where_integrals_replace_sums(delta, order, mu, s, p, gamma):
    problem = {"delta": delta, "order": order, "mu": mu, "s": s, "p": p}
    plan = legdiff.plan(**problem, gamma=gamma)
    assert plan.n > 10_000
    true = brute_force(**problem)(plan.n, gamma)
    assert true <= plan.bound <= 1.02 * true


def class_weights(shape, mu):
    k, j = np.maximum(np.indices(shape), 1.0)
    return k ** -mu[0] * j ** -mu[1]


def aligned(direction, p):
    """The unit vector of l_p whose inner product with `direction` is greatest."""
    size = np.abs(direction) / np.abs(direction).max()
    if p == 1:
        return np.sign(direction) * (np.arange(size.size) == size.argmax()).reshape(size.shape)
    best = size ** (conjugate(p) - 1)
    return np.sign(direction) * best / np.linalg.norm(best.ravel(), p)


def error_of_the_method(problem, plan, direction, norm=1):
    """Run `truncate` on the function and the noise that push hardest along `direction`."""
    order, mu, s, p = (problem[name] for name in ("order", "mu", "s", "p"))
    inside = np.zeros(direction.shape, bool)
    inside[legdiff.HyperbolicCross(plan.n, plan.gamma, order).indices()] = True
    weights = class_weights(direction.shape, mu)
    function = norm * weights * aligned(direction * weights * ~inside, s)
    noise = -problem["delta"] * aligned(direction * inside, p)
    assert legdiff.class_norm(function, mu, s) == pytest.approx(norm)
    assert np.linalg.norm(noise.ravel() / problem["delta"], p) == pytest.approx(1)

    error = legdiff.Series(function).derivative(order).coefficients.copy()
    found = legdiff.truncate(function + noise, order, plan.n, plan.gamma).coefficients
    error[: found.shape[0], : found.shape[1]] -= found
    return legdiff.Series(error)


def peaks(shape, order):
    along_x, along_y = (legdiff.basis(n - 1, 1.0, r) for n, r in zip(shape, order, strict=True))
    return np.outer(along_x, along_y)


@pytest.mark.parametrize("metric", ["C", "L2"])
@FEWER
@given(data=st.data(), seed=st.integers(0, 2**32), norm=st.sampled_from([1, 1000]))
def test_no_function_and_no_noise_exceeds_the_bound(metric, data, seed, norm):
    problem = data.draw(problems(metric, margins=[0.05, 1, 4], sizes=[2, 8, 25]))
    plan = legdiff.plan(**problem, metric=metric, norm=norm)
    shape = np.add(legdiff.HyperbolicCross(plan.n, plan.gamma, problem["order"]).shape, 60)
    jitter = np.random.default_rng(seed).standard_normal(shape)
    x = np.cos(np.linspace(0, np.pi, 41))
    # From the worst direction for (1, 1), which is bad in L2 too, to a random one.
    for spread in (0, 0.3, 100):
        direction = peaks(shape, problem["order"]) * (1 + spread * jitter)
        error = error_of_the_method(problem, plan, direction, norm)
        assert (np.abs(error.grid(x, x)).max() if metric == "C" else error.norm()) <= plan.bound


@FEWER
@given(problems("C", margins=[1.5, 4], sizes=[2, 8, 15]))
def test_the_extremal_pair_comes_within_five_percent_in_c(problem):
    plan = legdiff.plan(**problem)
    # Past 16 times the cross, tails that fall as n^-1.5 hold under 2% of the error.
    shape = np.multiply(legdiff.HyperbolicCross(plan.n, plan.gamma, problem["order"]).shape, 16)
    error = error_of_the_method(problem, plan, peaks(shape, problem["order"]))
    assert plan.bound / 1.05 <= error(1, 1) <= plan.bound


def derivative_matrix(r, size):
    root = np.sqrt(np.arange(size) + 0.5)
    return legendre.legder(np.diag(root), r) / root[:-r, None]


def row_operators(r, mu, n, gamma, size=500):
    """For each j, NumPy's matrices that take the class's ball and the noise to the error."""
    k = np.arange(size)
    derivative = derivative_matrix(r, size)
    cross = legdiff.HyperbolicCross(n, gamma, (r, 0))
    for j in range(cross.shape[1] + 1):
        inside = np.array([(each, j) in cross for each in k])
        weights = np.maximum(k, 1.0) ** -mu[0] * max(j, 1) ** -mu[1]
        yield derivative * weights * ~inside, derivative[:n, : n + 1] * inside[: n + 1]


@pytest.mark.parametrize("r", [1, 2, 4])
def test_l2_bound_is_exact_for_l1_balls_and_near_the_singular_values_for_l2(r):
    mu, n, gamma = (2 * r + 2, 5), 20, 2
    problem = {"delta": 1e-9, "order": (r, 0), "mu": mu, "metric": "L2", "n": n, "gamma": gamma}
    rows = list(row_operators(r, mu, n, gamma))
    columns = np.max([[np.linalg.norm(m, axis=0).max() for m in row] for row in rows], axis=0)
    singular = np.max([[np.linalg.norm(m, 2) for m in row] for row in rows], axis=0)
    for power, (truncation, noise), slack in ((1, columns, 1 + 1e-6), (2, singular, 1.25)):
        plan = legdiff.plan(**problem, s=power, p=power)
        assert truncation <= plan.truncation <= slack * truncation
        assert noise <= plan.noise / 1e-9 <= slack * noise


@pytest.mark.parametrize(("order", "gamma"), [((1, 1), 1), ((2, 1), 1.5), ((1, 3), 0.6)])
def test_mixed_l2_bound_is_exact_for_l1_balls_and_near_the_singular_values_for_l2(order, gamma):
    mu, n, size = (2 * order[0] + 3, 2 * order[1] + 3), 30, 150
    in_x, in_y = (derivative_matrix(r, size) for r in order)
    inside = np.zeros((size, size), bool)
    inside[legdiff.HyperbolicCross(n, gamma, order).indices()] = True
    problem = {"delta": 1e-9, "order": order, "mu": mu, "metric": "L2", "n": n, "gamma": gamma}
    in_l1, in_l2 = (legdiff.plan(**problem, s=power, p=power) for power in (1, 2))
    columns = np.outer(*(np.linalg.norm(matrix, axis=0) for matrix in (in_x, in_y)))
    parts = ("truncation", class_weights(inside.shape, mu) * ~inside), ("noise", 1e-9 * inside)
    for part, scale in parts:
        assert 1 <= getattr(in_l1, part) / (columns * scale).max() <= 1 + 1e-6
        c = np.ones(inside.shape)
        for _ in range(40):  # the power method, whose every step is an error that is attained
            error = in_x @ (scale * c / np.linalg.norm(c)) @ in_y.T
            c = scale * (in_x.T @ error @ in_y)
        assert 1 <= getattr(in_l2, part) / np.linalg.norm(error) <= 1.75


EXAMPLE = {"delta": 1e-10, "order": (2, 0), "mu": (7, 6)}


def test_the_plan_describes_its_cross_and_the_theorems_rate():
    plan = legdiff.plan(**EXAMPLE, p=INF)
    assert plan.count == len(list(legdiff.HyperbolicCross(plan.n, plan.gamma, (2, 0))))
    assert 1 <= plan.gamma < (6 + 1 / 2 - 3 / 2) / 2
    assert plan.rate == pytest.approx(2 / 7.5)
    assert plan.bound == pytest.approx(plan.truncation + plan.noise)
    smaller = legdiff.plan(**EXAMPLE | {"delta": 1e-40}, p=INF)
    assert math.log10(plan.bound / smaller.bound) / 30 == pytest.approx(plan.rate, abs=0.005)


def test_the_mirrored_problem_has_the_same_plan():
    assert legdiff.plan(**EXAMPLE) == legdiff.plan(delta=1e-10, order=(0, 2), mu=(6, 7))


@pytest.mark.parametrize("metric", ["C", "L2"])
def test_a_mixed_order_exchanges_the_axes_and_has_the_slower_axis_rate(metric):
    plan = legdiff.plan(delta=1e-12, order=(2, 1), mu=(12, 4), metric=metric)
    mirror = legdiff.plan(delta=1e-12, order=(1, 2), mu=(4, 12), metric=metric)
    assert plan.gamma < 1
    assert (plan.n, 1 / plan.gamma, plan.bound) == pytest.approx(
        (mirror.n, mirror.gamma, mirror.bound)
    )
    assert plan.rate == (1 / 4 if metric == "C" else 2 / 4)
    smaller = legdiff.plan(delta=1e-20, order=(2, 1), mu=(12, 4), metric=metric)
    assert math.log10(plan.bound / smaller.bound) / 8 == pytest.approx(plan.rate, abs=0.02)


def test_scaling_the_function_and_the_noise_scales_the_bound():
    plan, scaled = legdiff.plan(**EXAMPLE), legdiff.plan(**EXAMPLE | {"delta": 300}, norm=3e12)
    assert (scaled.n, scaled.gamma) == (plan.n, plan.gamma)
    assert scaled.bound == pytest.approx(3e12 * plan.bound)


def test_a_given_n_or_gamma_is_kept():
    best = legdiff.plan(**EXAMPLE)
    assert legdiff.plan(**EXAMPLE, n=best.n, gamma=best.gamma) == best
    assert legdiff.plan(**EXAMPLE, gamma="4/3").gamma == 4 / 3
    large = legdiff.plan(**EXAMPLE, n=400)
    assert large.n == 400
    assert large.bound > 1000 * best.bound


def test_the_largest_cross_is_counted():
    plan = legdiff.plan(delta=1e-10, order=(1, 0), mu=(4, 100), n=10**12, gamma=39)
    assert plan.count == 2 * 10**12 + 1


def test_the_closed_ends_of_theorem_3_6_are_allowed():
    problem = {"delta": 1e-6, "order": (1, 0), "s": 1, "metric": "L2"}
    assert legdiff.plan(**problem, mu=(2.5, 1)).gamma == 1
    assert legdiff.plan(**problem, mu=(4.5, 4), gamma=Fraction(4, 3)).gamma == 4 / 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mu": (5, 7)}, "Theorem 4.3 needs mu1 > 2r - 1/s + 3/2 = 5, and mu1 is 5."),
        ({"mu": (4.5, 7)}, "use the metric L2"),
        ({"mu": (7, 4.5), "order": (0, 2)}, "mu2 > 2r - 1/s + 3/2 = 5, and mu2 is 4.5."),
        ({"mu": (4, 7), "metric": "L2"}, "Theorem 3.4 needs mu1 > 2r - 1/s + 1/2 = 4,"),
        ({"mu": (7, 3)}, "needs mu2 > mu1 - 2r = 3, and mu2 is 3."),
        ({"mu": (7, 3.4), "s": 1, "metric": "L2"}, "3.6 needs mu2 >= mu1 - 2r + 1/s - 1/2 = 3.5"),
        ({"gamma": 2.5}, "gamma < (mu2 + 1/s - 3/2) / (mu1 - 2r + 1/s - 3/2) = 2.5,"),
        ({"gamma": 0.9}, "gamma >= 1"),
        ({"order": (1, 3)}, "(1, 3) needs mu2 > 2 r2 - 1/s + 3/2 = 7 in C, and mu2 is 6."),
        ({"order": (4, 1), "metric": "L2"}, "mu1 > 2 r1 - 1/s + 1/2 = 8 in L2, and mu1 is 7."),
        ({"order": (2, 2), "n": 3}, "n must be at least 4"),
        ({"order": (2, 2), "n": 7, "gamma": 0.5}, "below n = 8, and n is 7."),
        ({"order": (2, 2), "gamma": 50}, "at any n up to the limit"),
        ({"order": (2, 2), "gamma": 0}, "gamma must be at least 1/1,000,000"),
        ({"order": (0, 0)}, "r >= 1"),
        ({"order": (51, 0), "mu": 200}, "limit of 50"),
        ({"s": 0.5}, "s >= 1"),
        ({"s": INF}, "s < inf"),
        ({"p": 0}, "p >= 1"),
        ({"p": math.nan}, "p must be a finite number"),
        ({"delta": 0}, "0 < delta"),
        ({"delta": 1}, "delta < norm = 1,"),
        ({"delta": 1e-300}, "past the limit of 1,000,000,000,000"),
        ({"norm": -1}, "norm must be positive"),
        ({"metric": "H1"}, "C (the maximum error) or L2"),
        ({"mu": 1e7}, "limit of 1,000,000"),
        ({"mu": (7, 7, 7)}, "must be a pair"),
        ({"n": 1}, "n must be at least 2"),
        ({"n": 10**13}, "past the limit"),
        ({"n": 10**9, "order": (50, 0), "mu": 200}, "past the range of floats"),
    ],
)
def test_a_refusal_names_the_condition_that_fails(change, message):
    with pytest.raises(legdiff.InputError) as refusal:
        legdiff.plan(**EXAMPLE | change)
    assert message in str(refusal.value)
