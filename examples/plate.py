"""Make noisy measurements of a bent plate, then recover its curvature from the file.

Writes plate.csv and plate.png beside this script.
"""

from pathlib import Path

import numpy as np

from legdiff_verify import diff

HERE = Path(__file__).parent
X, Y = np.meshgrid(np.linspace(0, 600, 49), np.linspace(0, 400, 33), indexing="ij")  # mm


def bend(order):
    """The deflection of a simply supported plate (0), or its second derivative in x (2)."""
    total = 0
    for m, n, height in [(1, 1, 2.0), (2, 1, 0.5), (3, 2, 0.12), (4, 1, -0.05)]:
        a, b = m * np.pi / 600, n * np.pi / 400
        total += height * (-(a**2)) ** (order // 2) * np.sin(a * X) * np.sin(b * Y)
    return total


measured = bend(0) + np.random.default_rng(1).normal(scale=0.01, size=X.shape)
seen = np.hypot(X - 430, Y - 270) > 40  # A clamp hides the rest from the camera.
rows = np.column_stack([X[seen], Y[seen], measured[seen]])
np.savetxt(HERE / "plate.csv", rows, "%g,%g,%.4f", header="x (mm),y (mm),w (mm)", comments="")

result = diff(HERE / "plate.csv", order=(2, 0), plot=HERE / "plate.png")
error = result.values - bend(2)
print(f"noise found: {result.summary['noise']:.4f} mm (0.01 was added)")
print(f"error of the curvature: {np.linalg.norm(error) / np.linalg.norm(bend(2)):.1%}")
print(f"within two standard deviations: {np.mean(np.abs(error) <= 2 * result.std):.0%} of points")
