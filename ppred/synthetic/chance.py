"""Seeded randomness: independent streams, and smooth random surfaces."""

import zlib
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d


def stream(seed: int, purpose: str, index: int = 0) -> np.random.Generator:
    """A generator for one purpose, so that changing one part of a recipe leaves the rest alone."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode()), index])


def smooth_noise(random: np.random.Generator, count: int, length: float) -> np.ndarray:
    """Noise of unit variance, smoothed by a Gaussian `length` samples wide (one at least)."""
    length = max(length, 1.0)
    margin = int(4 * length) + 1
    smooth = gaussian_filter1d(random.standard_normal(count + 2 * margin), length)
    return smooth[margin:-margin] * np.sqrt(2 * np.sqrt(np.pi) * length)


@dataclass(frozen=True)
class Waves:
    """Plane waves. Weighted by standard normal numbers, they add to a surface of unit variance."""

    wavenumbers: np.ndarray

    @classmethod
    def draw(
        cls, random: np.random.Generator, shortest: float, longest: float, count: int = 12
    ) -> "Waves":
        """Waves in every direction, with wavelengths from `shortest` to `longest`."""
        direction = np.pi * (random.permutation(count) + random.random(count)) / count
        size = 2 * np.pi / np.geomspace(shortest, longest, count)
        return cls(size * np.array([np.cos(direction), np.sin(direction)]))

    @property
    def size(self) -> int:
        """How many weights a surface takes."""
        return 2 * self.wavenumbers.shape[1]

    def mix(self, u: np.ndarray, v: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Surfaces at n points: (n, ...) from weights (size, ...)."""
        phase = u[:, None] * self.wavenumbers[0] + v[:, None] * self.wavenumbers[1]
        basis = np.hstack([np.cos(phase), np.sin(phase)]) / np.sqrt(self.size / 2)
        # Unlike BLAS, einsum rounds a point alike however many others come with it.
        return np.einsum("nm,m...->n...", basis.astype(weights.dtype), weights)


@dataclass(frozen=True)
class Surface:
    """A smooth random surface, with zero mean and unit variance over a set of points."""

    waves: Waves
    weights: np.ndarray
    mean: float

    @classmethod
    def draw(
        cls,
        random: np.random.Generator,
        shortest: float,
        longest: float,
        points: tuple[np.ndarray, np.ndarray],
    ) -> "Surface":
        """A surface with wavelengths from `shortest` to `longest`, standardised at `points`."""
        waves = Waves.draw(random, shortest, longest)
        weights = random.standard_normal(waves.size)
        values = waves.mix(*points, weights)
        return cls(waves, weights / values.std(), values.mean() / values.std())

    def __call__(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        return self.waves.mix(u, v, self.weights) - self.mean
