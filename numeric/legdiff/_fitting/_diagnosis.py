"""Reasons to distrust a fit, in words for the user."""

import numpy as np
from numpy.typing import NDArray

from legdiff._basis import basis
from legdiff._fitting._samples import Samples
from legdiff._fitting._spectrum import FEWEST, MAX_TERMS, Spectrum, row_blocks
from legdiff._types import Array, Order

# Of half the data's range. Rounding to six or seven digits is not white noise, and is harmless.
_IMMATERIAL = 1e-5


def fit_warnings(
    samples: Samples,
    spectrum: Spectrum,
    mean: Array,
    effective_dof: float,
    noise_variance: float | None,
) -> tuple[str, ...]:
    """What is wrong with the fit whose Legendre coefficients are `mean`, whatever the order."""
    ranks = [np.argsort(nodes) for nodes in samples.nodes]
    points = [axis.points[rank] for axis, rank in zip(samples.axes, ranks, strict=True)]
    left, right = (
        basis(terms - 1, nodes[rank])
        for terms, nodes, rank in zip(mean.shape, samples.nodes, ranks, strict=True)
    )
    residual = samples.values[np.ix_(*ranks)]
    immaterial = max(_IMMATERIAL, 2 * samples.rounding)
    jump = _jump(residual, points, max(np.sqrt(spectrum.variance), immaterial), samples.scale)
    for rows in row_blocks(residual.shape):
        residual[rows] -= left[rows] @ mean @ right.T
    present = ~np.isnan(residual)
    residual[~present] = 0
    noise = float(np.linalg.norm(residual)) / np.sqrt(max(samples.count - effective_dof, 1))
    if (
        noise_variance is None
        and samples.count <= FEWEST
        and effective_dof > max(samples.count - 0.5, 1.5)
    ):
        return (
            f"{samples.count} samples are too few to show the noise, so they are taken as exact. "
            "For error bars, give the noise level.",
        )
    if noise_variance is not None and samples.count >= 100:
        wrong = _wrong_noise(samples, np.sqrt(noise_variance), np.sqrt(spectrum.variance))
        if wrong:  # It would set off the other tests too.
            return tuple(text for text in (jump, wrong) if text)
    texts = [jump]
    # Above the noise, the floor stands for unresolved detail, and the residuals are that detail.
    telling = noise > immaterial and spectrum.floor <= spectrum.variance
    if not jump and telling:
        texts = [_outliers(residual, present, points, samples.scale), _uneven(residual, present)]
    if not any(texts):
        texts = [_too_fine(samples, spectrum)]
    # On a small grid, even residuals near 0 leave the edges of a derivative in doubt.
    if not any(texts) and (telling or (samples.count < 100 and not spectrum.clean)):
        texts = [_too_few(samples, effective_dof)]
    if not any(texts) and telling:
        texts = [_correlated(residual, samples)]
    return tuple(text for text in texts if text)


def noise_warnings(
    values: Array, std: Array, present: NDArray[np.bool_] | bool, order: Order
) -> tuple[str, ...]:
    """Whether the derivative stands out of its error bars, where there are samples."""
    unit = float(std.max())
    if not unit:
        return ()
    present = np.broadcast_to(present, values.shape)
    error, size = (
        np.sqrt(sum(((a[r] / unit) ** 2).sum(where=present[r]) for r in row_blocks(a.shape)))
        for a in (std, values)
    )
    if error < size / 2:
        return ()
    share = f"{error / size:.0%} of" if error < 10 * size else "far more than"
    return (
        f"The derivative of order {order} is mostly noise: its error bars are {share} its size, "
        "in root mean square. Trust it only where it exceeds twice its std.",
    )


def _jump(values: Array, points: list[Array], noise: float, scale: float) -> str:
    """Steps between neighbours that the slopes on both sides agree not to explain."""
    count, largest, place = 0, 0.0, (0.0, 0.0)
    for axis in (0, 1):
        lines, along = np.moveaxis(values, axis, 1), points[axis]
        steps = np.diff(along) / (along[-1] - along[0] or 1)
        for rows in row_blocks(lines.shape) if len(along) >= 6 else ():
            bends = np.diff(np.diff(lines[rows]) / steps)
            up, down = bends[:, 1:-2], -bends[:, 2:-1]
            height = np.minimum(np.abs(up), np.abs(down))
            beside = np.maximum(np.abs(bends[:, :-3]), np.abs(bends[:, 3:]))
            # A difference of two slopes has at most this standard deviation.
            spread = 2.5 * noise / np.minimum(np.minimum(steps[1:-3], steps[2:-2]), steps[3:-1])
            found = (up * down > 0) & (height > 4 * beside) & (height > 4.5 * spread)
            sizes = np.where(found, height * steps[2:-2], 0)
            count += int(found.sum())
            if sizes.max() > largest:
                line, at = np.unravel_index(sizes.argmax(), sizes.shape)
                middle, across = along[at + 2 : at + 4].mean(), points[1 - axis][rows][line]
                largest, place = sizes.max(), (across, middle) if axis else (middle, across)
    if count < min(max(4, min(values.shape) // 3), min(values.shape), 12):
        return ""
    return (
        f"The field is not resolved: it has a jump, of about {largest * scale:.2g} near "
        f"x = {place[0]:g}, y = {place[1]:g}. The derivative rings around a jump, and its error "
        "bars do not hold. Differentiate each side alone, with the other set to NaN."
    )


def _too_fine(samples: Samples, spectrum: Spectrum) -> str:
    """A share of the gradient in the last degrees that the grid, or the method, has."""
    for axis, (frame, degree) in enumerate(zip(spectrum.frames, spectrum.degrees, strict=True)):
        points = len(frame.nodes)
        start = int(0.7 * min(points, MAX_TERMS))
        if points < 16 or degree < start:
            continue
        squares = np.moveaxis(spectrum.coefficients, axis, 0)[: degree + 1] ** 2
        signal = (squares - spectrum.variance)[:, : spectrum.degrees[1 - axis] + 1].sum(axis=1)
        gradient = signal * np.arange(degree + 1) ** 2
        if gradient[start:].sum() > 1e-3 * gradient.sum():
            limit = "the grid's step" if points <= MAX_TERMS else "the highest degree fitted"
            return (
                f"The field is not resolved along {samples.axes[axis].name}: it has detail as fine "
                f"as {limit} allows. A jump, a kink, outliers or correlated noise do that, and "
                "the error bars may then be too narrow."
            )
    return ""


def _too_few(samples: Samples, effective_dof: float) -> str:
    if effective_dof < 0.6 * samples.count:
        return ""
    return (
        f"The field is not resolved: the fit takes about {effective_dof:.0f} parameters from "
        f"{samples.count} samples, too many to tell detail from noise. The grid may be too "
        "coarse, the field rough, or the noise correlated."
    )


def _outliers(
    residual: Array, present: NDArray[np.bool_], points: list[Array], scale: float
) -> str:
    sizes = residual[present]
    np.abs(sizes, out=sizes)
    # The median alone would be near 0 for data that is rounded, and flat over half of the grid.
    typical = max(
        1.48 * float(np.median(sizes, overwrite_input=True)),
        float(np.linalg.norm(sizes)) / np.sqrt(len(sizes)) / 1.5,
    )
    count = int(np.count_nonzero(sizes > (np.sqrt(2 * np.log(len(sizes))) + 2) * typical))
    if not count:
        return ""
    worst = max(residual.argmax(), residual.argmin(), key=lambda at: abs(residual.flat[at]))
    i, m = np.unravel_index(worst, residual.shape)
    return (
        f"The field is not resolved at {count} {'sample' if count == 1 else 'samples'}: outliers, "
        f"or a feature too sharp for the grid. The worst is {abs(residual[i, m]) * scale:.2g} from "
        f"the fit, {abs(residual[i, m]) / typical:.0f} times the typical residual, at "
        f"x = {points[0][i]:g}, y = {points[1][m]:g}. Set bad samples to NaN."
    )


def _correlated(residual: Array, samples: Samples) -> str:
    for axis in (0, 1):
        lines = np.moveaxis(residual, axis, 0)
        correlation = np.einsum("ij,ij", lines[1:], lines[:-1]) / np.vdot(residual, residual)
        if correlation > 0.05 + 4 / np.sqrt(samples.count):
            return (
                f"The residuals are not white noise: neighbours along {samples.axes[axis].name} "
                f"have a correlation of {correlation:.2f}. The noise is correlated, or the fit "
                "misses detail, and the error bars are too narrow."
            )
    return ""


def _uneven(residual: Array, present: NDArray[np.bool_]) -> str:
    """The level of the residuals, by a quantile that ignores outliers, in 4 x 4 parts."""
    levels = []
    for band, rows in zip(np.array_split(residual, 4), np.array_split(present, 4), strict=True):
        for part, used in zip(np.array_split(band, 4, 1), np.array_split(rows, 4, 1), strict=True):
            if used.sum() >= 50:
                levels.append(np.quantile(np.abs(part[used]), 0.68))
    overall = np.sqrt(np.mean(np.square(levels))) if levels else 0.0
    if not overall or max(levels) < 1.5 * overall or max(levels) < 2.5 * min(levels):
        return ""
    return (
        f"The residuals are not white noise: in one part of the grid they are "
        f"{max(levels) / overall:.1f} times their overall level. The error bars assume one level, "
        "and are too narrow there."
    )


def _wrong_noise(samples: Samples, given: float, finest: float) -> str:
    """Compare the noise given with the scatter at the finest scales."""
    too_low = finest > max(1.5 * given, _IMMATERIAL)
    if not too_low and max(finest, _IMMATERIAL) > given / 3:
        return ""
    return (
        f"noise={given * samples.scale:.3g} was given, but the samples scatter by about "
        f"{finest * samples.scale:.3g}. "
        + ("The fit follows the noise." if too_low else "The fit is smoother than it need be.")
        + " Leave noise= out to have it estimated."
    )
