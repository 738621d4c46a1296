"""The search for the shift and drift that best lay a synthetic on a trace, at every phase."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

PHASES = np.arange(-175.0, 181.0, 5.0)
_LAG_STEP = 0.001  # s
_SEGMENT = 0.25  # s between the knots of the drift
_BALANCE = 0.2  # s, the deviation of the window that evens out loud and quiet stretches
_BANDWIDTH = 30.0  # Hz; it sets how many independent samples a second of tie holds


@dataclass(frozen=True)
class Freedom:
    """How far a tie may move. Shifts are in s; a strain is a fraction of the interval time.

    Each `usual` value is a standard deviation that holds the search back.
    """

    centre: float
    largest_shift: float
    usual_shift: float
    largest_strain: float
    usual_strain: float


@dataclass(frozen=True)
class Alignments:
    """For each of `PHASES`: the best lags in s at the sample numbers `knots`, and their support.

    `support` is a log-likelihood, less the cost of moving.
    """

    knots: np.ndarray
    lags: np.ndarray
    support: np.ndarray


def align(synthetic: np.ndarray, trace: np.ndarray, step: float, freedom: Freedom) -> Alignments:
    """Dynamic programming over a piecewise-linear lag. `synthetic` is zero-phase, NaN if unused."""
    used = np.flatnonzero(np.isfinite(synthetic))
    window = np.arange(used[0], used[-1] + 1)
    analytic = signal.hilbert(_balanced(synthetic, step))[window] * np.isfinite(synthetic[window])
    reach = round(freedom.largest_shift / _LAG_STEP)
    lags = freedom.centre + _LAG_STEP * np.arange(-reach, reach + 1)
    table = shifted(_balanced(trace, step), window + lags[:, None] / step)

    knots = np.linspace(0, len(window), max(1, round(len(window) * step / _SEGMENT)) + 1)
    knots = knots.round().astype(int)
    duration = np.diff(knots).mean() * step
    most = min(int(freedom.largest_strain * duration / _LAG_STEP), 2 * reach)
    changes = np.arange(-most, most + 1)
    bending = 0.5 * (changes * _LAG_STEP / duration / freedom.usual_strain) ** 2
    moving = 0.5 * ((lags - freedom.centre) / freedom.usual_shift) ** 2 / len(knots)
    turn = 2 * _BANDWIDTH * step * np.exp(1j * np.radians(PHASES))[:, None, None]

    ends = np.arange(len(lags))
    starts = ends - changes[:, None]
    allowed = (starts >= 0) & (starts < len(lags))
    starts = starts.clip(0, len(lags) - 1)
    score, choices = np.tile(-moving, (len(PHASES), 1)), []
    for first, last in zip(knots[:-1], knots[1:], strict=True):
        samples = np.arange(first, last)
        ramp = np.rint(changes[:, None] * (samples - first) / len(samples)).astype(int)
        rows = (starts[..., None] + ramp[:, None]).clip(0, len(lags) - 1)
        match = (turn * (table[rows, samples] @ analytic[samples])).real
        total = np.where(allowed, score[:, starts] + match - bending[:, None], -np.inf)
        choices.append(starts[total.argmax(axis=1), ends])
        score = total.max(axis=1) - moving
    path = [score.argmax(axis=1)]
    for choice in reversed(choices):
        path.append(choice[np.arange(len(PHASES)), path[-1]])
    return Alignments(window[0] + knots, lags[np.array(path[::-1]).T], score.max(axis=1))


def shifted(trace: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """A trace at fractional sample numbers; zero in its gaps and beyond its ends."""
    return ndimage.map_coordinates(np.nan_to_num(trace), positions[None], order=3)


def correlation(first: np.ndarray, second: np.ndarray) -> float:
    """Pearson's coefficient over the samples that both have; zero if either is flat."""
    both = np.isfinite(first) & np.isfinite(second)
    if both.sum() < 3 or not np.ptp(first[both]) or not np.ptp(second[both]):
        return 0.0
    return float(np.corrcoef(first[both], second[both])[0, 1])


def _balanced(trace: np.ndarray, step: float) -> np.ndarray:
    """With unit RMS everywhere, and zero in gaps."""
    values = np.nan_to_num(trace)
    power, share = (
        ndimage.gaussian_filter1d(part, _BALANCE / step, mode="constant")
        for part in (values**2, np.isfinite(trace).astype(float))
    )
    return values * np.sqrt(share / np.maximum(power, 1e-6 * power.max() + 1e-300))
