"""Measurements as instruments make them: the kinds of noise in the second accuracy suite.

Each kind has several variants. A variant takes the exact samples, the noise's standard deviation
and a generator, and gives the measured samples.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.signal import convolve2d
from scipy.signal.windows import gaussian, hann, triang


@dataclass(frozen=True)
class Measurement:
    """What legdiff is given, and what the filter is given."""

    values: np.ndarray
    for_filter: np.ndarray
    points: tuple | None = None
    """Where scattered `values` lie."""


def box(width):
    return np.ones(width)


def windows(in_x, in_y, white, field, noise, generator):
    """White noise averaged over windows, with `white` times as much white noise on top."""
    kernel = np.outer(in_x, in_y)
    pixels = generator.standard_normal(np.add(field.shape, kernel.shape) - 1)
    errors = convolve2d(pixels, kernel / np.linalg.norm(kernel), "valid")
    errors += white * generator.standard_normal(field.shape)
    values = field.exact() + noise * errors / np.hypot(1, white)
    return Measurement(values, values)


def outliers(share, least, most, field, noise, generator):
    """A share of the samples is off by `least` to `most` times the noise."""
    good = field.exact() + noise * generator.standard_normal(field.shape)
    sizes = np.exp(generator.uniform(np.log(least), np.log(most), field.shape))
    signs = generator.choice([-1, 1], field.shape)
    return Measurement(good + (generator.random(field.shape) < share) * signs * sizes * noise, good)


def varying(pattern, field, noise, generator):
    """The level rises tenfold where `pattern` rises from 0 to 1."""
    t, tau = np.meshgrid(*(np.linspace(-1, 1, n) for n in field.shape), indexing="ij")
    level = 10.0 ** pattern(t, tau)
    level *= noise / np.sqrt(np.mean(level**2))
    values = field.exact() + level * generator.standard_normal(field.shape)
    return Measurement(values, values)


def rounded(steps, dither, field, noise, generator):
    """Rounded to this many steps over the field's range, after noise of `dither` steps."""
    exact = field.exact()
    step, origin = np.ptp(exact) / steps, generator.random()
    values = exact / step + origin + dither * generator.standard_normal(field.shape)
    values = step * (np.round(values) - origin)
    return Measurement(values, values)


def scattered(layout, field, noise, generator):
    """As many points as the grid has. The filter gets the grid."""
    unit = layout(field.shape, generator)
    points = tuple(a + (b - a) * u.ravel() for (a, b), u in zip(field.domain, unit, strict=True))
    values = field.exact(points=points) + noise * generator.standard_normal(len(points[0]))
    return Measurement(values, field.exact() + generator.normal(0, noise, field.shape), points)


def _uniform(shape, generator):
    return generator.random((2, *shape))


def _graded(shape, generator):
    """Several times denser in the middle than at the edges."""
    u = generator.uniform(-1, 1, (2, *shape))
    return 0.5 + 0.3 * u + 0.2 * u**3


def _warped_mesh(shape, generator):
    u, v = np.meshgrid(*(np.linspace(0, 1, n) for n in shape), indexing="ij")
    bulge = 0.06 * np.sin(np.pi * u) * np.sin(np.pi * v)
    return u + bulge * np.cos(3 * v), v + bulge * np.sin(4 * u)


_HANN = {n: hann(n + 2)[1:-1] for n in (3, 4)}

KINDS = {
    "box windows": [
        partial(windows, box(a), box(b), 0) for a, b in ((2, 2), (4, 4), (3, 3), (4, 2))
    ],
    "tapered windows": [
        partial(windows, w, w, 0) for w in (_HANN[4], gaussian(7, 1.2), _HANN[3], triang(4))
    ],
    "windows along one axis": [
        partial(windows, *pair, white)
        for *pair, white in (
            (box(4), box(1), 0),
            (box(1), box(2), 0),
            (_HANN[4], box(1), 0.3),
            (box(1), box(4), 0.5),
        )
    ],
    "windows and white noise": [
        partial(windows, w, w, white)
        for w, white in ((box(2), 0.5), (box(4), 0.3), (_HANN[4], 1), (box(4), 1))
    ],
    "outliers": [
        partial(outliers, *how)
        for how in ((0.01, 10, 100), (0.05, 5, 50), (0.03, 30, 3000), (0.05, 10, 30))
    ],
    "a level that varies tenfold": [
        partial(varying, pattern)
        for pattern in (
            lambda t, tau: (t + 1) / 2,
            lambda t, tau: np.exp(-4 * ((t - 0.3) ** 2 + (tau + 0.2) ** 2)),
            lambda t, tau: (t**2 + tau**2) / 2,
            lambda t, tau: t + 2 * tau > 0.5,
        )
    ],
    "coarse rounding": [partial(rounded, *how) for how in ((6, 0), (40, 0), (12, 0.2), (15, 0))],
    "scattered points": [partial(scattered, how) for how in (_uniform, _graded, _warped_mesh)],
}
