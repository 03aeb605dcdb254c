"""Time and memory of `legdiff.differentiate`, beside one fit of SciPy's quintic smoothing spline.

The spline is told the noise level, and is not charged for evaluating a derivative. Times are CPU
times, so run this with one BLAS thread.
"""

import time
import warnings
from dataclasses import replace

import numpy as np
from accuracy import MASKS, mask
from accuracy_fields import DEVELOPMENT
from accuracy_peers import relative_error
from measure import peak_megabytes, print_table
from scipy.interpolate import RectBivariateSpline

import legdiff

FIELDS = {field.name: field for field in DEVELOPMENT}
GAPS = {
    "none": lambda u, v: u < 0,
    "one sample": lambda u, v: (u == 0.5) & (v == 0.5),
    "a round hole of 3%": lambda u, v: np.hypot(u - 0.4, v - 0.6) < 0.1,
    "10%, at random": lambda u, v: np.random.default_rng(0).random(u.shape) < 0.1,
}


def cpu_time(job):
    """The lesser of two runs."""
    times = []
    for _ in range(2):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def cost(values, axes):
    """Seconds, and peak memory over the data's."""

    def job():
        return legdiff.differentiate(values, *axes, order=(2, 0))

    megabytes = peak_megabytes(job)[1]
    return cpu_time(job), megabytes * 1e6 / values.nbytes


def beside_spline(name, level):
    field = replace(FIELDS[name], shape=(1000, 1000))
    (values, noise), axes = field.noisy(level, 0), field.axes()
    seconds, memory = cost(values, axes)
    theirs = cpu_time(lambda: RectBivariateSpline(*axes, values / noise, kx=5, ky=5, s=values.size))
    return name, f"{level:g}", f"{seconds:.2f}", f"{seconds / theirs:.2f}", f"{memory:.1f}"


def at_size(side, gaps):
    field = replace(FIELDS["Franke"], shape=(side, side))
    values = field.noisy(1e-2, 0)[0]
    values[GAPS[gaps](*np.indices(values.shape) / side)] = np.nan
    seconds, memory = cost(values, field.axes())
    return f"{side} x {side}", gaps, f"{seconds:.2f}", f"{memory:.1f}"


def hard_case(name, level, gaps):
    """One run on 200 x 200. The error is that of d/dx at the samples present."""
    field = replace(FIELDS[name], shape=(200, 200))
    values, missing = field.noisy(level, 0)[0], mask(gaps, field)
    start = time.process_time()
    found = legdiff.differentiate(np.where(missing, np.nan, values), *field.axes()).values
    error = relative_error(found[~missing], field.exact((1, 0))[~missing])
    return name, f"{level:g}", gaps, f"{time.process_time() - start:.1f}", f"{error:.0e}"


def scattered(count):
    generator, field = np.random.default_rng(0), FIELDS["Franke"]
    points = tuple(generator.random((2, count)))
    values = field.exact(points=points) + generator.normal(0, 0.003, count)
    start = time.process_time()
    legdiff.differentiate(values, *points)
    return f"{count:,}", f"{time.process_time() - start:.1f}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", legdiff.FitWarning)
    names = ("Franke", "Runge", "tanh front", "plate", "oscillation", "Example 2")
    print_table(
        ("1,000 x 1,000", "noise", "seconds", "time over the spline's", "memory over the data's"),
        (beside_spline(name, level) for name in names for level in (1e-2, 1e-4)),
    )
    sizes = [(316, "none"), (316, "10%, at random"), *((1000, g) for g in GAPS), (3162, "none")]
    print_table(
        ("Franke, noise 0.01", "missing", "seconds", "memory over the data's"),
        (at_size(*case) for case in sizes),
    )
    hard = (("Runge", 0), ("tanh front", 0), ("tanh front", 1e-4))
    print_table(
        ("200 x 200", "noise", "missing", "seconds", "error"),
        (hard_case(*case, gaps) for case in hard for gaps in MASKS),
    )
    print_table(("scattered points", "seconds"), map(scattered, (1000, 10_000, 100_000)))
