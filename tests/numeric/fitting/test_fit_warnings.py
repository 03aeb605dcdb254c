"""A doubtful fit says why, and unusable input is refused with its cause."""

import re

import numpy as np
import pytest

from legdiff import FitWarning, InputError, differentiate

t = np.linspace(-1, 1, 48)
X, Y = np.meshgrid(t, t, indexing="ij")
SMOOTH = np.sin(2 * X + Y)
WHITE = np.random.default_rng(0).standard_normal(X.shape)
SPIKE = (t[30] == X) & (t[7] == Y)


@pytest.mark.parametrize(
    ("values", "options", "reason"),
    [
        (SMOOTH + (X + Y / 2 > 0.2) + 1e-3 * WHITE, {}, "has a jump, of about 1"),
        (SMOOTH + (X > 0), {}, "has a jump, of about 1 near x = "),
        (
            SMOOTH + SPIKE + 1e-2 * WHITE,
            {"outliers": "keep"},
            f"outliers.* x = {t[30]:g}, y = {t[7]:g}",
        ),
        (SMOOTH + 1e-2 * WHITE[:, :1] + 1e-3 * WHITE, {}, "not resolved along x"),
        (WHITE, {}, r"order \(1, 0\) is mostly noise"),
        (SMOOTH + 1e-2 * WHITE, {"noise": 1e-3}, "follows the noise"),
        (SMOOTH + 1e-2 * WHITE, {"noise": 0.1}, "smoother than it need be"),
    ],
)
def test_a_warning_names_its_cause_and_is_kept_in_the_result(values, options, reason):
    with pytest.warns(FitWarning) as caught:
        result = differentiate(values, t, t, **options)
    assert tuple(str(warning.message) for warning in caught) == result.warnings
    assert caught[0].filename == __file__
    assert any(re.search(reason, text) for text in result.warnings)


@pytest.mark.filterwarnings("error::legdiff.FitWarning")
@pytest.mark.parametrize(
    "values",
    [
        SMOOTH + 0.1 * WHITE,
        SMOOTH.astype(np.float32),
        np.round(1000 * SMOOTH * np.exp(Y)).astype(np.int16),
        SMOOTH + 1e9,
        np.tanh(5 * (X - Y / 2)) + 1e-3 * WHITE,
        1 / (1 + 9 * (X**2 + Y**2)),
    ],
)
def test_good_data_passes_in_silence(values):
    assert differentiate(values, t, t).warnings == ()


def test_only_the_order_that_is_lost_in_noise_is_flagged():
    first = differentiate(SMOOTH + 0.1 * WHITE, t, t)
    with pytest.warns(FitWarning, match=r"order \(6, 0\) is mostly noise"):
        first.derivative((6, 0))
    assert first.warnings == ()


@pytest.mark.parametrize(
    ("arguments", "options", "reason"),
    [
        ((t,), {}, r"values\[:, None\]"),
        ((np.zeros((2, 2, 2)),), {}, "xarray"),
        ((SMOOTH[:, :9], t[:9], t), {}, "values.T"),
        ((SMOOTH, Y, X), {}, 'indexing="ij"'),
        ((SMOOTH, abs(t).round(3)), {}, "more than once"),
        ((SMOOTH, np.where(t > 0, np.nan, t)), {}, "x must be finite"),
        ((SMOOTH, "x", "y"), {}, "names a dimension"),
        ((np.where(SPIKE, np.inf, 0),), {}, r"values\[30, 7\] is infinite"),
        ((SMOOTH * np.nan,), {}, "Every sample is missing"),
        ((np.where(X > -1, np.nan, SMOOTH),), {}, "samples at 2 values of x"),
        ((SMOOTH * 1j,), {}, "real"),
        ((SMOOTH[:3],), {"order": (3, 0)}, "samples at 4 values of x"),
        ((SMOOTH,), {"order": 2}, "pair"),
        ((SMOOTH,), {"noise": -1}, "standard deviation"),
        ((SMOOTH,), {"noise": t[1:]}, "one for each sample"),
        ((SMOOTH,), {"noise": 1.0 - SPIKE}, r"noise\[30, 7\] is 0"),
        ((SMOOTH,), {"outliers": "drop"}, '"remove" or "keep"'),
        ((SMOOTH,), {"progress": True}, "function"),
        ((SMOOTH,), {"noise": 1e99}, "units"),
        ((SMOOTH,), {"method": "spline"}, '"auto" or "cross"'),
        ((SMOOTH,), {"n": 10}, 'method="cross"'),
        ((SMOOTH,), {"method": "cross", "gamma": 0.5}, "gamma >= 1"),
        # 10^10 samples that take no memory: a conversion would need 80 GB.
        ((np.broadcast_to(np.int8(1), (10**5, 10**5)),), {}, "limit of 50,000,000"),
    ],
)
def test_unusable_input_is_refused_with_its_cause(arguments, options, reason):
    with pytest.raises(InputError, match=reason):
        differentiate(*arguments, **options)


def test_an_axis_may_be_a_step_a_meshgrid_or_times():
    plane = np.add.outer(np.arange(6), np.arange(5) ** 2)
    days = np.arange(6) * np.timedelta64(1, "D") + np.datetime64("2020-02-27")
    assert differentiate(plane, 0.25).values == pytest.approx(4)
    assert differentiate(plane, *np.indices(plane.shape) * 2).values == pytest.approx(0.5)
    assert differentiate(plane, days).values == pytest.approx(1 / 86400)
