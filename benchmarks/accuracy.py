"""`legdiff.differentiate`, untuned, beside its peers: errors, and coverage of the error bars.

An error is the relative L2 norm over every point of the grid, edges included. A ratio is that
error over the error of the better of the two tuned peers. The status is 1 if a target is missed.
"""

import argparse
import sys
import warnings
from dataclasses import dataclass

import numpy as np
from accuracy_fields import DEVELOPMENT, HELD_OUT, ORDERS
from accuracy_peers import TUNED, UNTUNED, relative_error
from measure import print_table

import legdiff

NOISE_LEVELS = (1e-2, 1e-4)
CLEAN = ("Franke", "Runge", "oscillation", "exponential")
MASKS = {
    "half, at random": lambda t, tau: np.random.default_rng(0).random(t.shape) < 0.5,
    "a round hole of 13%": lambda t, tau: (t - 0.35) ** 2 + (tau + 0.2) ** 2 < 0.16,
    "one half, past a wavy border": lambda t, tau: t + 0.6 * np.sin(3 * tau) + tau / 2 > 0,
}


@dataclass(frozen=True)
class Case:
    """One field, noise level and order."""

    field: str
    level: float
    order: tuple[int, int]
    ratios: dict[str, float]
    coverage: float


def cases(field, level, seed):
    exact = {order: field.exact(order) for order in ((0, 0), *ORDERS)}
    values, axes = field.noisy(level, seed)[0], field.axes()
    peers = {name: peer(values, axes, exact) for name, peer in (TUNED | UNTUNED).items()}
    fit = legdiff.differentiate(values, *axes)
    cross = legdiff.differentiate(values, *axes, method="cross")
    for order in ORDERS:
        result, truth = fit.derivative(order), exact[order]
        errors = {
            "legdiff": relative_error(result.values, truth),
            'legdiff, method="cross"': relative_error(cross.derivative(order).values, truth),
            **{name: found[order] for name, found in peers.items() if order in found},
        }
        best = min(errors[name] for name in TUNED)
        ratios = {name: error / best for name, error in errors.items()}
        yield Case(field.name, level, order, ratios, covered(result, truth).mean())


def covered(result, truth):
    return np.abs(result.values - truth) <= 2 * result.std


def geometric_mean(numbers):
    return np.exp(np.mean(np.log(numbers)))


def figures(group):
    """Our ratios' geometric mean and greatest, and the mean coverage."""
    ratios = [case.ratios["legdiff"] for case in group]
    return geometric_mean(ratios), max(ratios), np.mean([case.coverage for case in group])


def compare(fields, seed):
    """Print the tables for one suite, and say whether it meets the targets."""
    found = [c for field in fields for level in NOISE_LEVELS for c in cases(field, level, seed)]
    for key in ("field", "order", "level"):
        groups = {}
        for case in found:
            groups.setdefault(getattr(case, key), []).append(case)
        print_table(
            (key, "mean ratio", "worst ratio", "coverage"),
            (
                (str(name), *"{:.2f} {:.2f} {:.1%}".format(*figures(group)).split())
                for name, group in (*groups.items(), ("all", found))
            ),
        )
    by_method = {
        name: [case.ratios[name] for case in found if name in case.ratios]
        for name in found[0].ratios
    }
    print_table(
        ("method", "mean ratio", "worst ratio"),
        ((name, f"{geometric_mean(r):.3g}", f"{max(r):.3g}") for name, r in by_method.items()),
    )
    mean, worst, coverage = figures(found)
    return mean <= 0.75 and worst <= 5 and 0.88 <= coverage <= 0.99


def mask(name, field):
    unit = (np.linspace(-1, 1, n) for n in field.shape)
    return MASKS[name](*np.meshgrid(*unit, indexing="ij"))


def gap_row(name, fields, seed):
    """Coverage of the first, a second and the mixed derivative, at noise 1e-3."""
    inside, outside = [], []
    for field in fields:
        missing = mask(name, field)
        values = np.where(missing, np.nan, field.noisy(1e-3, seed)[0])
        fit = legdiff.differentiate(values, *field.axes())
        hits = np.array(
            [covered(fit.derivative(o), field.exact(o)) for o in ((1, 0), (0, 2), (1, 1))]
        )
        inside.append(hits[:, missing].mean())
        outside.append(hits[:, ~missing].mean())
    return name, f"{np.mean(outside):.0%}", f"{np.mean(inside):.0%}", f"{min(inside):.0%}"


def clean_row(name, fields):
    """The error of the mixed derivative at the samples, when they have no noise."""
    errors = []
    for field in fields:
        missing = mask(name, field)
        values = np.where(missing, np.nan, field.exact((0, 0)))
        found = legdiff.differentiate(values, *field.axes(), order=(1, 1)).values
        errors.append(relative_error(found[~missing], field.exact((1, 1))[~missing]))
    return name, *(f"{error:.0e}" for error in errors)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=100, help="of the noise")
    seed = parser.parse_args().seed
    warnings.simplefilter("ignore", legdiff.FitWarning)
    met = []
    for title, fields in (("Development fields", DEVELOPMENT), ("Held-out fields", HELD_OUT)):
        print(f"## {title}\n")
        met.append(compare(fields, seed))
    print("## Held-out fields with samples missing\n")
    print_table(
        ("missing", "coverage at samples", "in the gaps", "in the worst field's gaps"),
        (gap_row(name, HELD_OUT, seed) for name in MASKS),
    )
    print("## Clean data with samples missing\n")
    fields = [field for field in DEVELOPMENT if field.name in CLEAN]
    print_table(
        ("missing", *(field.name for field in fields)), (clean_row(name, fields) for name in MASKS)
    )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
