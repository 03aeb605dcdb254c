"""The peers of the accuracy benchmark.

Each takes the samples, their axes and the exact derivatives by order, and gives its relative L2
error for every order that it can compute.
"""

import warnings
from functools import cache

import numpy as np
from accuracy_fields import ORDERS
from scipy.interpolate import RectBivariateSpline
from scipy.signal import savgol_filter


def relative_error(estimate, exact):
    return float(np.linalg.norm(estimate - exact) / np.linalg.norm(exact))


@cache
def _filter_matrix(n, window, degree, order):
    """SciPy's filter along one axis with unit steps, edges included, as a matrix."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return savgol_filter(np.eye(n), window, degree, deriv=order, axis=0)


def _filters(axis, order):
    n = len(axis)
    windows = {min(int(w) // 2 * 2 + 1, n - 1 + n % 2) for w in np.geomspace(5, n, 14)}
    return [
        _filter_matrix(n, window, degree, order) / (axis[1] - axis[0]) ** order
        for window in sorted(windows)
        for degree in range(max(order, 2), min(window, 9))
    ]


def savitzky_golay(values, axes, exact):
    """The best window and degree for each axis and order, by alternating exhaustive searches."""
    errors = {}
    for order in filter(any, exact):
        along_x, along_y = (_filters(axis, r) for axis, r in zip(axes, order, strict=True))
        truth = exact[order]
        second = along_y[len(along_y) // 2]
        for _ in range(3):
            half = values @ second.T
            first = min(along_x, key=lambda f: relative_error(f @ half, truth))
            half = first @ values
            second = min(along_y, key=lambda f: relative_error(half @ f.T, truth))
        errors[order] = relative_error(half @ second.T, truth)
    return errors


def smoothing_spline(values, axes, exact):
    """The quintic spline with the best smoothing factor for each order."""
    errors = dict.fromkeys(ORDERS, np.inf)
    noise = np.std(values - exact[0, 0])
    for factor in (0.8, 0.9, 0.94, 0.97, 0.985, 1, 1.015, 1.03, 1.06, 1.1, 1.2, 1.5, 2, 4, 10):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                spline = RectBivariateSpline(
                    *axes, values / noise, kx=5, ky=5, s=factor * values.size, maxit=40
                )
            except ValueError:  # FITPACK did not reach this smoothing factor.
                continue
        for a, b in ORDERS:
            error = relative_error(noise * spline(*axes, dx=a, dy=b), exact[a, b])
            errors[a, b] = min(errors[a, b], error)
    return errors


def csaps_default(values, axes, exact):
    """csaps with its own choice of smoothing. A cubic has no fourth derivative."""
    from csaps import csaps

    spline = csaps(axes, values)
    return {
        order: relative_error(spline(axes, nu=order), exact[order])
        for order in ORDERS
        if max(order) < 4
    }


def pynumdiff_default(values, axes, exact):
    """PyNumDiff's Butterworth method with its default settings, applied once for each order."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pynumdiff import butterdiff

    errors = {}
    for order in ORDERS:
        estimate = values
        for along, (axis, r) in enumerate(zip(axes, order, strict=True)):
            for repeat in range(max(r, 1)):
                smooth, slope = butterdiff(estimate, axis[1] - axis[0], axis=along)
                estimate = slope if repeat < r else smooth
        errors[order] = relative_error(estimate, exact[order])
    return errors


TUNED = {"Savitzky-Golay": savitzky_golay, "spline": smoothing_spline}
UNTUNED = {"csaps": csaps_default, "PyNumDiff": pynumdiff_default}
