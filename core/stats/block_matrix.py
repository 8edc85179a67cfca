"""A design matrix that crosses a factor with every other term, in the memory of one level's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.common.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class BlockMatrix:
    """X[rows[b]] = blocks[b] @ mixing[b], for each level b. No block is wider than it is long."""

    rows: Sequence[Ints]
    blocks: Sequence[Floats]
    # Shape (levels, a block's columns, k).
    mixing: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return sum(map(len, self.rows)), self.mixing.shape[2]

    def without_column(self, column: int) -> "BlockMatrix":
        return replace(self, mixing=np.delete(self.mixing, column, axis=2))

    def __matmul__(self, coefficients: Floats) -> Floats:
        found = np.empty(self.shape[0])
        for rows, block, own in zip(
            self.rows, self.blocks, self.mixing @ coefficients, strict=True
        ):
            found[rows] = block @ own
        return found

    def project(self, values: Floats) -> Floats:
        """Xᵀv."""
        return np.concatenate([own @ block for own, block in self._with(values)]) @ self._stacked

    def gram(self, weights: Floats) -> Floats:
        """XᵀWX."""
        grams = np.array([block.T * own @ block for own, block in self._with(weights)])
        return np.asarray(self._stacked.T @ np.concatenate(grams @ self.mixing))

    def triangle(self, weights: Floats) -> Floats:
        """The R of W½X = QR, which keeps twice as many digits as XᵀWX."""
        weighted = (block * np.sqrt(own)[:, None] for own, block in self._with(weights))
        triangles = np.array([np.linalg.qr(each, "r") for each in weighted])
        return np.asarray(np.linalg.qr(np.concatenate(triangles @ self.mixing), "r"))

    def qr(self) -> tuple["BlockMatrix", Floats]:
        bases, triangles = zip(*map(np.linalg.qr, self.blocks), strict=True)
        mixing, triangle = np.linalg.qr(np.vstack(np.array(triangles) @ self.mixing))
        return BlockMatrix(self.rows, bases, mixing.reshape(self.mixing.shape)), triangle

    def squared_norms(self, right: Floats) -> Floats:
        """The sum of squares of each row of X @ right."""
        found = np.empty(self.shape[0])
        for rows, block, own in zip(self.rows, self.blocks, self.mixing @ right, strict=True):
            found[rows] = np.sum((block @ np.transpose(np.linalg.qr(own.T, "r"))) ** 2, axis=1)
        return found

    @property
    def _stacked(self) -> Floats:
        return self.mixing.reshape(-1, self.mixing.shape[2])

    def _with(self, values: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Each block's rows' values, and the block."""
        return zip((values[rows] for rows in self.rows), self.blocks, strict=True)
