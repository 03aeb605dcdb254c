"""The numeric code's errors in units of the last place, beside NumPy's and SciPy's."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

import legdiff
from legdiff.internal import Array
from legdiff_verify.claims._exhibits import Curve, Exhibit, Figure, Plot, Table
from legdiff_verify.properties.internal import oracles

Errors = Mapping[str, Sequence[float]]

_FLOOR = "Errors are taken from the reference rounded to float64, so 1 ulp or less shows as 1."


def of_basis() -> list[Exhibit]:
    """Values of phi_k, across the interval and close to its ends."""
    from scipy import special

    x = np.r_[np.linspace(-0.97, 0.99, 15), 1 - np.logspace(-2, -12, 11), -1.0]
    degrees = (10, 30, 100, 300, 1000, 3000)
    routes: dict[str, Callable[[int], ArrayLike]] = {
        "legdiff": lambda k: legdiff.basis(k, x)[:, k],
        "NumPy legval": lambda k: legendre.legval(x, [0] * k + [1]) * math.sqrt(k + 0.5),
        "SciPy eval_legendre": lambda k: special.eval_legendre(k, x) * math.sqrt(k + 0.5),
    }
    errors: dict[str, list[float]] = {name: [] for name in routes}
    for k in degrees:
        right, height = math.sqrt(k + 0.5) * np.array([oracles.legendre(k, t) for t in x]).T
        for name, route in routes.items():
            errors[name].append(_ulps(route(k), right, height))
    caption = (
        f"The largest error of a value at {len(x)} points, half of them close to an end, in ulps "
        "of the polynomial's local height."
    )
    return _exhibits("ulps-basis", caption, "degree", degrees, {"values": errors})


def of_gauss() -> list[Exhibit]:
    """Whole Gauss rules."""
    from scipy import special

    sizes = (10, 30, 100, 300, 1000)
    routes: dict[str, Callable[[int], Sequence[Array]]] = {
        "legdiff": legdiff.gauss,
        "NumPy leggauss": legendre.leggauss,
        "SciPy roots_legendre": special.roots_legendre,
    }
    nodes: dict[str, list[float]] = {name: [] for name in routes}
    weights: dict[str, list[float]] = {name: [] for name in routes}
    for n in sizes:
        right_nodes, right_weights = oracles.gauss(n)
        for name, route in routes.items():
            rule = route(n)
            nodes[name].append(_ulps(rule[0], right_nodes, 0.5))
            weights[name].append(_ulps(rule[1], right_weights, right_weights))
    caption = "The largest error of a node, in ulps of 1/2, and of a weight, in its own ulps."
    return _exhibits("ulps-gauss", caption, "n", sizes, {"nodes": nodes, "weights": weights})


def of_derivative() -> list[Exhibit]:
    """Second derivatives of random series."""
    degrees = (10, 100, 1000, 10_000)
    errors: dict[str, list[float]] = {"legdiff": [], "NumPy legder": []}
    for degree in degrees:
        c = np.random.default_rng(0).standard_normal(degree + 1)
        right, magnitude = (part[:-2] for part in oracles.classical_derivative(c, 2))
        ours = legdiff.Series.from_numpy(c[:, None]).derivative((2, 0)).to_numpy()[:, 0]
        errors["legdiff"].append(_ulps(ours, right, magnitude))
        errors["NumPy legder"].append(_ulps(legendre.legder(c, 2), right, magnitude))
    caption = (
        "The largest error of a coefficient of a random series' second derivative, in ulps of the "
        "sum of its terms' sizes. legdiff's includes the conversion from and to NumPy's basis."
    )
    return _exhibits("ulps-derivative", caption, "degree", degrees, {"coefficients": errors})


def _ulps(got: ArrayLike, right: Array, scale: ArrayLike) -> float:
    return max(1.0, float(np.max(abs(np.asarray(got) - right) / np.spacing(scale))))


def _exhibits(
    name: str, caption: str, variable: str, sizes: Sequence[int], panels: Mapping[str, Errors]
) -> list[Exhibit]:
    plots = tuple(
        Plot(
            title,
            variable,
            "error in ulps",
            tuple(Curve(label, tuple(sizes), tuple(row)) for label, row in errors.items()),
        )
        for title, errors in panels.items()
    )
    rows = tuple(
        (f"{title}, {label}", *(f"{float(f'{error:.2g}'):,.0f}" for error in row))
        for title, errors in panels.items()
        for label, row in errors.items()
    )
    header = (variable, *(f"{size:,}" for size in sizes))
    table = Table(f"The same errors in ulps, to two digits. {_FLOOR}", header, rows)
    return [Figure(name, caption, plots), table]
