"""Coefficients stored as a few dense blocks, so that a cross costs its size and not its box."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from legdiff import _muller
from legdiff._recurrence import normalisers
from legdiff._types import Array


@dataclass(frozen=True)
class Staircase:
    """Blocks side by side, each starting at row 0 and no taller than the one before it.

    Differentiation moves coefficients only towards lower degrees, so it keeps this form.
    A dense matrix is a staircase of one block.
    """

    blocks: tuple[Array, ...]

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of the bounding box."""
        return len(self.blocks[0]), sum(block.shape[1] for block in self.blocks)

    def placed(self) -> Iterator[tuple[int, Array]]:
        """Each block with its first column."""
        start = 0
        for block in self.blocks:
            yield start, block
            start += block.shape[1]

    def dense(self) -> Array:
        """A new matrix of the whole bounding box."""
        matrix = np.zeros(self.shape)
        for start, block in self.placed():
            matrix[: len(block), start : start + block.shape[1]] = block
        return matrix

    def transposed(self) -> "Staircase":
        """The same numbers with the axes exchanged."""
        steps = sorted({0, *(len(block) for block in self.blocks)})
        return Staircase(
            tuple(
                np.vstack([block[low:high].T for block in self.blocks if len(block) >= high])
                for low, high in pairwise(steps)
            )
        )

    def differentiated(self, order: int, scale: float) -> "Staircase":
        """The derivative along the first axis, times scale^order."""
        blocks = [_muller.derivative(b, order, scale) for b in self.blocks if len(b) > order]
        return Staircase(tuple(blocks) or (np.zeros((1, self.shape[1])),))

    def classical(self) -> "Staircase":
        """The coefficients of P_k P_j, given those of phi_k phi_j."""
        in_x, in_y = (normalisers(length) for length in self.shape)
        blocks = []
        for start, block in self.placed():
            blocks.append(block * in_x[: len(block), None])
            blocks[-1] *= in_y[start : start + block.shape[1]]
        return Staircase(tuple(blocks))
