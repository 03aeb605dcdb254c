from dataclasses import dataclass

import numpy as np
import pytest

from legdiff.io._grid._samples import read_samples
from legdiff.io._reading import Options, Reading


@dataclass
class Read:
    values: np.ndarray
    x: np.ndarray
    y: np.ndarray
    names: tuple
    notes: str
    warnings: str

    def matches(self, field):
        """The field's samples on the field's axes, with nothing to warn of."""
        np.testing.assert_array_equal(self.x, field.x)
        np.testing.assert_array_equal(self.y, field.y)
        np.testing.assert_array_equal(self.values, field.values)
        return not self.warnings


class Field:
    """A smooth field that no mirror or swap of the axes maps to itself."""

    x = np.array([-1.5, -1, -0.25, 0.5, 1, 1.75, 2.5, 3])
    y = np.array([10, 10.5, 11, 11.5, 12, 12.5, 13])
    values = np.round(1500 * np.outer(np.sin(0.4 * x - 0.3), np.cos(0.2 * y)), 2) + 0.0

    def points(self):
        return [
            [x, y, self.values[i, m]] for m, y in enumerate(self.y) for i, x in enumerate(self.x)
        ]

    def labelled(self, corner):
        return [
            [corner, *self.x],
            *([y, *row] for y, row in zip(self.y, self.values.T, strict=True)),
        ]


@pytest.fixture
def field():
    return Field()


@pytest.fixture
def save(tmp_path):
    """Write text, bytes, or rows of cells with a delimiter, and give the path."""

    def write(content, delimiter=","):
        if not isinstance(content, str | bytes):
            content = "".join(delimiter.join(map(str, row)) + "\n" for row in content)
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read():
    def run(path, **options):
        reading = Reading(path, Options.of(**options))
        grid = read_samples(reading)
        said = " ".join(reading.notes), " ".join(reading.warnings)
        return Read(grid.values, grid.x, grid.y, grid.names, *said)

    return run
