"""A well's path."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class WellPath:
    """Positions in m at ascending measured depths, dense enough to join with straight lines.

    It starts at the rig floor. Past its last station the well keeps its last direction.
    """

    md: np.ndarray
    tvdss: np.ndarray
    x: np.ndarray
    y: np.ndarray

    @classmethod
    def vertical(cls, x: float, y: float, kb: float) -> "WellPath":
        """A vertical well whose rig floor is `kb` m above sea level."""
        md = np.array([0.0, 15_000.0])
        return cls(md, md - kb, np.full(2, float(x)), np.full(2, float(y)))

    def at(self, md: ArrayLike) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """x, y and tvdss at measured depths."""
        md = np.asarray(md, dtype=float)
        beyond = np.maximum(md - self.md[-1], 0) / (self.md[-1] - self.md[-2])
        x, y, tvdss = (
            np.interp(md, self.md, values) + beyond * (values[-1] - values[-2])
            for values in (self.x, self.y, self.tvdss)
        )
        return x, y, tvdss

    def md_at(self, tvdss: ArrayLike) -> np.ndarray:
        """The measured depth at which the well first reaches `tvdss`; vertical below its end."""
        tvdss = np.asarray(tvdss, dtype=float)
        deepest = np.maximum.accumulate(self.tvdss)
        first = np.concatenate([[True], np.diff(deepest) > 0])
        return np.interp(tvdss, deepest[first], self.md[first]) + np.maximum(tvdss - deepest[-1], 0)
