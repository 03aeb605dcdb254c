"""`legdiff.differentiate` on measurements as instruments make them, beside a tuned filter.

A ratio is our relative L2 error over that of the Savitzky-Golay filter that was tuned with the
truth in hand. The status is 1 if a target is missed.
"""

import argparse
import sys
import warnings

import numpy as np
from accuracy import Case, covered, figures
from accuracy_fields import DEVELOPMENT, HELD_OUT
from accuracy_noises import KINDS
from accuracy_peers import relative_error, savitzky_golay
from measure import print_table

import legdiff

ORDERS = ((1, 0), (2, 0), (1, 1))
NOISE_LEVELS = (3e-2, 3e-3)


def measurements(kind, fields, seed):
    """Each field at each level, with the kind's variants in turn."""
    variants = KINDS[kind]
    for number, field in enumerate(fields):
        for turn, level in enumerate(NOISE_LEVELS):
            variant = variants[(number + turn * (1 + number // 4 % 2)) % len(variants)]
            generator = np.random.default_rng([seed, turn, *f"{field.name} {kind}".encode()])
            yield field, level, variant(field, level * field.exact().std(), generator)


def cases(field, level, measured):
    exact = {order: field.exact(order) for order in ORDERS}
    theirs = savitzky_golay(measured.for_filter, field.axes(), exact)
    fit = legdiff.differentiate(measured.values, *(measured.points or field.axes()))
    for order in ORDERS:
        result, truth = fit.derivative(order), field.exact(order, measured.points)
        ratio = relative_error(result.values, truth) / theirs[order]
        yield Case(field.name, level, order, {"legdiff": ratio}, covered(result, truth).mean())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=100, help="of the noise")
    seed = parser.parse_args().seed
    warnings.simplefilter("ignore", legdiff.FitWarning)
    met = []

    def row(kind, fields):
        found = [case for given in measurements(kind, fields, seed) for case in cases(*given)]
        mean, worst, coverage = figures(found)
        met.append(mean <= (1.5 if kind == "coarse rounding" else 1) and 0.85 <= coverage <= 0.99)
        return kind, f"{mean:.2f}", f"{worst:.2f}", f"{coverage:.1%}"

    for title, fields in (("Held-out fields", HELD_OUT), ("Development fields", DEVELOPMENT)):
        print(f"## {title}\n")
        print_table(
            ("noise", "mean ratio", "worst ratio", "coverage"),
            (row(kind, fields) for kind in KINDS),
        )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
