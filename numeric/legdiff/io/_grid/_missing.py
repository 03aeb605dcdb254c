"""Turn the numbers that stand for missing samples into NaN."""

import numpy as np

from legdiff import InputError
from legdiff.internal import Array
from legdiff.io._formats._cf import is_equal
from legdiff.io._formats._text._numbers import is_infinite, number_text
from legdiff.io._reading import Reading

_NINES = [10.0**digits - less for digits in range(3, 9) for less in (1, 0.1, 0.01, 0.001)]
# With the ends of the integer types, and the fill values of CF, Surfer, NetCDF and GDAL.
_SENTINELS = np.array(
    [*_NINES, 32767, 32768, 65535, 2**31 - 1, 2**31, 1e20, 1e30, 1e32, 1e38, 1.70141e38]
)
_HUGE = 9e36


def mask_missing(values: Array, reading: Reading) -> Array:
    """The values with NaN for those in `--missing`, and for a usual sentinel far from the rest."""
    values = mask_declared(values, reading)
    if count := np.count_nonzero(np.isinf(values)):
        raise InputError(
            f"{count:,} of the values in {reading.path} {'is' if count == 1 else 'are'} infinite. "
            "Give --missing inf to leave such samples out."
        )
    if np.isnan(values).all():
        raise InputError(f"Every value in {reading.path} is missing.")
    if reading.guesses_gaps:
        values = _mask_sentinels(values, reading)
        _report_zeros(values, reading)
    return values


def mask_declared(values: Array, reading: Reading) -> Array:
    """The values with NaN for the numbers in `--missing`."""
    for mark in reading.use("missing").missing or ():
        if is_infinite(mark):
            values = np.where(np.isinf(values), np.nan, values)
        elif spelled := number_text(mark, ".") or number_text(mark, ","):
            values = np.where(is_equal(values, float(spelled)), np.nan, values)
    return values


def _mask_sentinels(values: Array, reading: Reading) -> Array:
    for extreme in (float(np.nanmin(values)), float(np.nanmax(values))):
        usual = np.isclose(abs(extreme), _SENTINELS, rtol=1e-7, atol=0).any()
        if not (usual or abs(extreme) > _HUGE):
            continue
        rest = values[(values != extreme) & ~np.isnan(values)]
        if len(rest) < 4:
            continue
        low, high = float(rest.min()), float(rest.max())
        # A huge number of no usual form must be far indeed: fields of that size exist.
        if max(low - extreme, extreme - high) > (high - low) * (0.5 if usual else 1e6):
            count = np.count_nonzero(values == extreme)
            reading.warnings.append(
                f"{count:,} of the values {'is' if count == 1 else 'are'} {extreme:g}, far from "
                f"the others ({low:g} to {high:g}), which was taken to mean missing. Give "
                f"--missing {extreme!r} to confirm that, or --missing none to use them as data."
            )
            values = np.where(values == extreme, np.nan, values)
    return values


def _report_zeros(values: Array, reading: Reading) -> None:
    """Many exact zeros among values that hardly ever repeat are likely to be a mask."""
    sample = values.ravel()[:: values.size // 100_000 + 1]
    others = sample[(sample != 0) & ~np.isnan(sample)]
    zeros = np.count_nonzero(values == 0)
    # A field that vanishes on its edges, or on a line of symmetry, has fewer than this.
    if zeros > 6 * np.sqrt(values.size) and len(np.unique(others)) > len(others) / 4 > 0:
        reading.warnings.append(
            f"{zeros:,} of the {values.size:,} values are exactly 0, and were used as data. "
            "If they are masked points, give --missing 0; if not, --missing none."
        )
