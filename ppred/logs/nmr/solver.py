"""Non-negative ridge regression for many decays that share one kernel.

Each level minimises |K f - d|^2 + alpha |f|^2 over f >= 0. The kernel's SVD compresses the echoes
to some twenty numbers, and the dual of that problem (Butler, Reeds and Dawson, 1981) is smooth and
unconstrained: f = max(0, K'c), where c minimises |f|^2 / 2 + alpha |c|^2 / 2 - c.d.
Newton's method solves it for all levels at once, and ends exactly.
"""

from dataclasses import dataclass

import numpy as np

_SMALLEST_SINGULAR_VALUE = 1e-6  # of the largest; what is smaller changes no distribution
_MAX_STEPS = 200
_MAX_HALVINGS = 40


@dataclass(frozen=True)
class CompressedKernel:
    """A kernel (echoes, bins) as `basis @ matrix`, where the basis has orthonormal columns."""

    basis: np.ndarray
    matrix: np.ndarray

    @classmethod
    def build(cls, kernel: np.ndarray) -> "CompressedKernel":
        basis, singular, right = np.linalg.svd(kernel, full_matrices=False)
        keep = singular > _SMALLEST_SINGULAR_VALUE * singular[0]
        return cls(basis[:, keep], singular[keep, None] * right[keep])

    @property
    def scale(self) -> float:
        """The largest eigenvalue of K'K, against which a smoothing is large or small."""
        return float(self.matrix[0] @ self.matrix[0])

    def amplitudes(self, dual: np.ndarray) -> np.ndarray:
        """The distributions (levels, bins) that belong to dual vectors."""
        return np.maximum(dual @ self.matrix, 0.0)

    def hessian(self, active: np.ndarray, alpha: np.ndarray) -> np.ndarray:
        """K K' over each level's active bins, plus alpha I: (levels, rank, rank)."""
        rank = len(self.matrix)
        outer = (self.matrix[:, None] * self.matrix[None]).reshape(rank * rank, -1)
        flat = active.astype(float) @ outer.T
        flat[:, :: rank + 1] += alpha[:, None]
        return flat.reshape(-1, rank, rank)

    def solve(
        self, data: np.ndarray, alpha: np.ndarray, start: np.ndarray | None = None
    ) -> np.ndarray:
        """Dual vectors for compressed `data` (levels, rank) and one alpha > 0 for each level."""
        if start is None:
            dual = data / (np.sum(self.matrix**2, axis=1) + alpha[:, None])
        else:
            dual = start.copy()
        todo = np.arange(len(data))
        for _ in range(_MAX_STEPS):
            dual[todo], done = self._step(dual[todo], data[todo], alpha[todo])
            todo = todo[~done]
            if not todo.size:
                return dual
        raise ArithmeticError(f"the T2 inversion did not converge at {todo.size} levels")

    def _step(
        self, dual: np.ndarray, data: np.ndarray, alpha: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """One damped Newton step, and which levels it finished."""
        active = dual @ self.matrix > 0
        trial = np.linalg.solve(self.hessian(active, alpha), data[..., None])[..., 0]
        done = np.all((trial @ self.matrix > 0) == active, axis=1)
        before = self._objective(dual, data, alpha)
        worse = np.flatnonzero(~done)
        for _ in range(_MAX_HALVINGS):
            worse = worse[self._objective(trial[worse], data[worse], alpha[worse]) >= before[worse]]
            if not worse.size:
                break
            trial[worse] = (trial[worse] + dual[worse]) / 2
        done[worse] = True  # no step helps: the minimum, to rounding
        return trial, done

    def _objective(self, dual: np.ndarray, data: np.ndarray, alpha: np.ndarray) -> np.ndarray:
        amplitudes = self.amplitudes(dual)
        size = np.einsum("ij,ij->i", amplitudes, amplitudes)
        return size / 2 + np.einsum("ij,ij->i", dual, alpha[:, None] * dual / 2 - data)
