"""Reasons to distrust a fit, in words for the user."""

from typing import TYPE_CHECKING

import numpy as np

from legdiff._fitting._input import Axis
from legdiff._fitting._jumps import Jump, find_jump
from legdiff._fitting._noise import IMMATERIAL, Noise
from legdiff._fitting._samples import Flags, Samples, Scattered, row_blocks
from legdiff._fitting._spectrum import FEWEST, MAX_TERMS, Spectrum
from legdiff._types import Array, Order

if TYPE_CHECKING:
    from legdiff._fitting._posterior import Posterior

_AMBIGUOUS = (
    "Noise and detail cannot be told apart: the fine structure in the samples may be correlated "
    "noise, or a rough field. It was taken for {}, and the error bars are widened to allow for the "
    "other. Giving the noise level settles it."
)


def fit_warnings(
    samples: Samples,
    axes: tuple[Axis, Axis],
    noise: Noise,
    spectrum: Spectrum,
    posterior: "Posterior",
    given: float | None,
) -> tuple[str, ...]:
    """What is wrong with the fit, whatever the order. `given` is the user's variance, if any."""
    dof, on_grid = posterior.effective_dof, not isinstance(samples, Scattered)
    if (
        given is None
        and samples.count <= FEWEST
        and (dof > max(samples.count - 0.5, 1.5) or not on_grid)
    ):
        return (
            f"{samples.count} samples are too few to show the noise, so they are taken as exact. "
            "For error bars, give the noise level.",
        )
    points = [np.unique(axis.points) if on_grid else axis.points for axis in axes]
    points = (
        [t[:n] for t, n in zip(points, samples.values.shape, strict=True)] if on_grid else points
    )
    immaterial = max(IMMATERIAL, 2 * samples.rounding)
    roots = np.ones(1) if samples.weights is None else np.sqrt(samples.weights)
    loudest = max(np.sqrt(spectrum.variance) / np.quantile(roots, 0.1), immaterial, noise.step / 2)
    jump = _jump(find_jump(samples, loudest), axes, samples.scale)
    if given is not None and samples.count >= 100 and not (noise.covariance or noise.step):
        unit = samples.scale / np.exp(np.log(roots).mean())
        if wrong := _wrong_noise(unit, np.sqrt(given), np.sqrt(spectrum.variance)):
            return tuple(
                text for text in (jump, wrong) if text
            )  # It would set off the other tests.
    if jump:
        return (jump,)
    if noise.rival:
        return (_AMBIGUOUS.format("noise" if noise.covariance else "detail"),)
    residual = samples.standardised(posterior.mean)
    present = ~np.isnan(residual)
    residual[~present] = 0
    scatter = float(np.linalg.norm(residual)) / np.sqrt(max(samples.count - dof, 1))
    # Above the noise, the floor stands for unresolved detail, and the residuals are that detail.
    telling = scatter > immaterial and spectrum.floor <= spectrum.variance and not noise.step
    text = _strays(residual, present, points, samples.scale / roots) if telling else ""
    text = text or ("" if noise.step else _too_fine(spectrum))
    # On a small grid, even residuals near 0 leave the edges of a derivative in doubt.
    if not text and (telling or (samples.count < 100 and not spectrum.clean)):
        text = _too_few(samples, dof)
    if not text and telling and not noise.covariance:
        text = _correlated(
            residual if on_grid else np.nan_to_num(samples.to_grid(residual)), samples.count
        )
    return (text,) if text else ()


def noise_warnings(values: Array, std: Array, present: Flags, order: Order) -> tuple[str, ...]:
    """Whether the derivative stands out of its error bars, where there are samples."""
    unit = float(std.max())
    if not unit:
        return ()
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


def _jump(jump: Jump | None, axes: tuple[Axis, Axis], scale: float) -> str:
    if jump is None:
        return ""
    x, y = (np.interp(t, (-1, 1), axis.interval) for t, axis in zip(jump.place, axes, strict=True))
    return (
        f"The field is not resolved: it has a jump, of about {jump.height * scale:.2g} near "
        f"x = {x:g}, y = {y:g}. The derivative rings around a jump, and its error "
        "bars do not hold. Differentiate each side alone, with the other set to NaN."
    )


def _too_fine(spectrum: Spectrum) -> str:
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
                f"The field is not resolved along {'xy'[axis]}: it has detail as fine "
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


def _strays(residual: Array, present: Flags, points: list[Array], units: Array) -> str:
    stride = residual.size // 50_000 | 1
    sizes = np.abs(residual.ravel()[::stride][present.ravel()[::stride]])
    # The median alone would be near 0 for data that is rounded, and flat over half of the grid.
    typical = max(
        1.48 * float(np.median(sizes, overwrite_input=True)),
        float(np.linalg.norm(sizes)) / np.sqrt(len(sizes)) / 1.5,
    )
    limit = (np.sqrt(2 * np.log(residual.size)) + 2) * typical
    count = int(np.count_nonzero((residual > limit) | (residual < -limit)))
    if not count:
        return ""
    worst = max(residual.argmax(), residual.argmin(), key=lambda at: abs(residual.flat[at]))
    at = np.unravel_index(worst, residual.shape)
    size = abs(residual[at]) * np.broadcast_to(units, residual.shape)[at]
    return (
        f"The field is not resolved at {count} {'sample' if count == 1 else 'samples'}: outliers, "
        f"or a feature too sharp for the grid. The worst is {size:.2g} from "
        f"the fit, {abs(residual[at]) / typical:.0f} times the typical residual, at "
        f"x = {points[0][at[0]]:g}, y = {points[1][at[-1]]:g}. Set bad samples to NaN."
    )


def _correlated(residual: Array, count: int) -> str:
    for axis in (0, 1):
        lines = np.moveaxis(residual, axis, 0)
        correlation = np.einsum("ij,ij", lines[1:], lines[:-1]) / np.vdot(residual, residual)
        if correlation > 0.05 + 4 / np.sqrt(count):
            return (
                f"The residuals are not white noise: neighbours along {'xy'[axis]} "
                f"have a correlation of {correlation:.2f}. The noise is correlated, or the fit "
                "misses detail, and the error bars are too narrow."
            )
    return ""


def _wrong_noise(unit: float, given: float, finest: float) -> str:
    """Compare the noise given with the scatter at the finest scales."""
    too_low = finest > max(1.5 * given, IMMATERIAL)
    if not too_low and max(finest, IMMATERIAL) > given / 3:
        return ""
    return (
        f"noise={given * unit:.3g} was given, but the samples scatter by about "
        f"{finest * unit:.3g}. "
        + ("The fit follows the noise." if too_low else "The fit is smoother than it need be.")
        + " Leave noise= out to have it estimated."
    )
