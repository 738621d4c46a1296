"""The time shift and stretch that best align a synthetic with a trace, at every wavelet phase.

The lag is linear between knots. Dynamic programming (Viterbi, 1967) finds the lags that maximise
the correlation, less a prior penalty on shift and strain. The same search on surrogate series,
which have the synthetic's spectrum but are unrelated to the trace, gives the chance correlation.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft, ndimage

from ppred.seismic.wavelets import rotate_phase
from ppred.stages.tie.viterbi import best_paths

PHASES = np.arange(-175.0, 181.0, 5.0)
_COARSE_PHASES = np.arange(-135.0, 181.0, 45.0)
_LAG_STEP = 0.001  # s
_SEGMENT = 0.25  # s between knots
_CELL = 0.016  # s over which the lag is taken as constant, for speed
_AGC_WIDTH = 0.2  # s: standard deviation of the Gaussian window of the automatic gain control
_DATA_WEIGHTS = (0.5, 3.0)  # limits of r / (1 − r²), the correlation's weight against the prior
_MOST_EXPLAINED = 0.998  # of a trace's variance; it keeps the likelihood finite
_LONGEST_AUTOCORRELATION = 0.1  # s
_SURROGATES = 20
_SIGNIFICANT = 2.2  # standard deviations: the 95th percentile of maxima, from so few surrogates


@dataclass(frozen=True)
class TieLimits:
    """How far a tie may move. Shifts are in s; a strain is a fraction of the interval time.

    `shift_sd` and `strain_sd` scale the prior, which is centred on a shift of `centre`. `phase`
    is in degrees, or None if it is searched for. `penalty` is taken off the log-likelihood.
    """

    centre: float
    largest_shift: float
    shift_sd: float
    largest_strain: float
    strain_sd: float
    phase: float | None = None
    penalty: float = 0.0


@dataclass(frozen=True)
class Alignments:
    """For each of `phases`: the best lags in s, at the sample numbers `knots`.

    `log_posterior` is their log-likelihood less the prior's penalty. `chance` is the correlation
    that unrelated logs exceed one time in twenty, in the same search and at the same penalty.
    `chance_at_phase` is that correlation when the phase is fixed beforehand.
    """

    phases: np.ndarray
    knots: np.ndarray
    lags: np.ndarray
    log_posterior: np.ndarray
    chance: np.ndarray
    chance_at_phase: np.ndarray

    @property
    def best_phase(self) -> float:
        """The most probable phase."""
        return float(self.phases[self.log_posterior.argmax()])

    def nearest(self, phase: float) -> int:
        """The index of the searched phase that is nearest to this one."""
        return int(np.abs(wrapped(self.phases - phase)).argmin())


class AlignmentSearch:
    """The best piecewise-linear lag at each phase that the `limits` allow.

    `synthetic` is zero-phase, and NaN outside the window that is compared.
    """

    def __init__(
        self, synthetic: np.ndarray, trace: np.ndarray, step: float, limits: TieLimits
    ) -> None:
        self._grid = grid = _LagGrid(synthetic, trace, step, limits)
        self._trace = trace
        self._phases = PHASES if limits.phase is None else np.array([limits.phase])
        model = grid.analytic(grid.balanced)
        self._lags = grid.refined(model, grid.best_lags(model, self._phases)[0], self._phases)
        self._penalty = grid.penalty(self._lags) + limits.penalty / grid.independent_samples
        correlations = _at_phases(grid.correlations(model, self._lags, grid.trace), self._phases)
        self.log_posterior = grid.independent_samples * (
            _log_likelihood(correlations) - self._penalty
        )

    def alignments(self) -> Alignments:
        """The result with its chance correlations, which take most of the time."""
        any_phase, one_phase = self._chance_scores()
        searched = any_phase if len(self._phases) > 1 else one_phase
        log_likelihoods = np.maximum(self._penalty + np.array([[searched], [one_phase]]), 0)
        knots = self._grid.window[0] + self._grid.knots
        chances = np.sqrt(-np.expm1(-2 * log_likelihoods))
        return Alignments(self._phases, knots, self._lags, self.log_posterior, *chances)

    def _chance_scores(self) -> tuple[float, float]:
        """The log posterior per sample that 5% of surrogates exceed: at any phase, and at one."""
        grid, at_any_phase, at_one_phase = self._grid, [], []
        for values in _surrogates(grid.balanced[grid.used]):
            surrogate = np.zeros(len(grid.used))
            surrogate[grid.used] = values
            surrogate = grid.analytic(surrogate)
            lags, scores = grid.best_lags(surrogate, _COARSE_PHASES)
            correlations = grid.correlations(surrogate * grid.model_rms, lags, self._trace)
            penalty = grid.penalty(lags)
            at_any_phase.append((_log_likelihood(np.abs(correlations)) - penalty)[scores.argmax()])
            at_one_phase.append(_log_likelihood(_at_phases(correlations, _COARSE_PHASES)) - penalty)
        any_phase = float(np.mean(at_any_phase) + _SIGNIFICANT * np.std(at_any_phase, ddof=1))
        return any_phase, min(float(np.quantile(at_one_phase, 0.95)), any_phase)


class _LagGrid:
    """Dynamic programming over the lags at the knots, for one trace and any synthetic."""

    def __init__(
        self, model: np.ndarray, trace: np.ndarray, step: float, limits: TieLimits
    ) -> None:
        first, last = np.flatnonzero(np.isfinite(model))[[0, -1]]
        self.window = np.arange(first, last + 1)
        self.step, self.limits = step, limits
        self.used = np.isfinite(model[self.window])
        self.model_rms = _running_rms(model, step)[self.window]
        self.balanced = np.nan_to_num(model[self.window]) / self.model_rms
        self.trace = trace / _running_rms(trace, step)

        half = int(limits.largest_shift / _LAG_STEP + 1e-6)
        self.lags = limits.centre + _LAG_STEP * np.arange(-half, half + 1)
        self.lagged = shifted(self.trace, self.window + self.lags[:, None] / step).astype("f4")
        self.independent_share = _independent_share(self.lagged[half] * self.used, step)
        self.independent_samples = self.independent_share * self.used.sum()

        # A segment between two knots is given by its last lag, and by the change of lag along it.
        segments = max(1, round(len(self.window) * step / _SEGMENT))
        self.knots = np.linspace(0, len(self.window), segments + 1).round().astype(int)
        duration = np.diff(self.knots).min() * step
        largest_change = min(int(limits.largest_strain * duration / _LAG_STEP), 2 * half)
        changes = np.arange(-largest_change, largest_change + 1)[:, None]
        starts = np.arange(len(self.lags)) - changes
        inside = starts.clip(0, len(self.lags) - 1)
        of_strain = _student_penalty(changes * _LAG_STEP / duration / limits.strain_sd)
        self.strain_penalty = np.where(starts == inside, of_strain, np.inf).astype("f4")
        of_shift = _student_penalty((self.lags - limits.centre) / limits.shift_sd)
        self.shift_penalty = (of_shift / len(self.knots)).astype("f4")

        # For each such segment, the flat index of its lag in each cell along it.
        cells = max(1, min(round(duration / _CELL), np.diff(self.knots).min()))
        ramp = np.rint(changes * (np.arange(cells) + 0.5) / cells).astype(int)
        rows = (inside + ramp.T[..., None]).clip(0, len(self.lags) - 1)
        self.cell_lags = rows + len(self.lags) * np.arange(cells)[:, None, None]
        self.cell_edges = np.concatenate(
            [a + (b - a) * np.arange(cells) // cells for a, b in pairwise(self.knots)]
        )

    def best_lags(self, model: np.ndarray, phases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best lags (phases, knots) for a balanced, analytic `model`, and their scores."""
        products = np.add.reduceat(self.lagged * model.astype("c8"), self.cell_edges, 1)
        segments = products.T.reshape(len(self.knots) - 1, -1)
        sums = self.independent_share * segments.take(self.cell_lags, axis=1).sum(axis=1)
        # A first pass measures the noise: the less there is, the more the data weigh.
        lags, scores = self._viterbi(sums, _COARSE_PHASES, 1.0)
        r = min(np.abs(self.correlations(model, lags[[scores.argmax()]], self.trace)[0]), 0.99)
        return self._viterbi(sums, phases, float(np.clip(r / (1 - r * r), *_DATA_WEIGHTS)))

    def refined(self, model: np.ndarray, lags: np.ndarray, phases: np.ndarray) -> np.ndarray:
        """`lags` with a bulk shift of under one step, since a step mimics 10 degrees of phase."""
        early, now, late = (
            _at_phases(self.correlations(model, lags + side * _LAG_STEP, self.trace), phases)
            for side in (-1, 0, 1)
        )
        peak = (late - early) / np.maximum(2 * (2 * now - early - late), 1e-9)
        lowest, highest = self.lags[0] - lags.min(axis=1), self.lags[-1] - lags.max(axis=1)
        return lags + np.clip(_LAG_STEP * peak.clip(-0.5, 0.5), lowest, highest)[:, None]

    def correlations(self, model: np.ndarray, lags: np.ndarray, trace: np.ndarray) -> np.ndarray:
        """The complex correlation for each row of `lags`, which `_at_phases` makes real."""
        lag = np.array([np.interp(np.arange(len(model)), self.knots, row) for row in lags])
        aligned = shifted(trace, self.window + lag / self.step)[:, self.used]
        aligned -= aligned.mean(axis=1, keepdims=True)
        analytic = model[self.used]
        norms = np.linalg.norm(aligned, axis=1) * np.linalg.norm(analytic) / np.sqrt(2)
        return aligned @ analytic / (norms + 1e-300)

    def penalty(self, lags: np.ndarray) -> np.ndarray:
        """Minus the log prior of each row of `lags`, per independent sample."""
        strains = np.diff(lags) / (np.diff(self.knots) * self.step)
        total = _student_penalty((lags - self.limits.centre) / self.limits.shift_sd).mean(axis=1)
        total += _student_penalty(strains / self.limits.strain_sd).sum(axis=1)
        return total / self.independent_samples

    def analytic(self, model: np.ndarray) -> np.ndarray:
        """`model` with its quadrature, so that a phase rotation is a complex factor."""
        return (model + 1j * rotate_phase(model, -90)) * self.used

    def _viterbi(
        self, sums: np.ndarray, phases: np.ndarray, data_weight: float
    ) -> tuple[np.ndarray, np.ndarray]:
        rotations = (data_weight * np.exp(1j * np.radians(phases))).astype("c8")
        real, imaginary = (
            np.ascontiguousarray(part, np.float32) for part in (sums.real, sums.imag)
        )
        paths, scores = best_paths(
            real, imaginary, rotations, self.strain_penalty, self.shift_penalty
        )
        return self.lags[paths], scores


def shifted(trace: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """A trace at fractional sample numbers; zero in its gaps and beyond its ends."""
    return ndimage.map_coordinates(np.nan_to_num(trace), positions[None], float, order=3)


def wrapped(degrees: np.ndarray | float) -> np.ndarray:
    """An angle brought above −180 and up to 180."""
    return 180 - (180 - np.asarray(degrees)) % 360


def _surrogates(model: np.ndarray) -> Iterator[np.ndarray]:
    """Series that have the spectrum of `model` but do not resemble it.

    Half are `model` reversed and rolled, which keeps its few strong events. On a short window
    these are much alike, so the other half have random phases.
    """
    random, spectrum = np.random.default_rng(0), fft.rfft(model)
    for cut in np.arange(_SURROGATES // 2) * len(model) // (_SURROGATES // 2):
        yield np.roll(model[::-1], cut)
        yield fft.irfft(spectrum * np.exp(2j * np.pi * random.random(len(spectrum))), len(model))


def _log_likelihood(r: np.ndarray) -> np.ndarray:
    """The log-likelihood of a correlation `r`, per independent sample."""
    return -np.log1p(-_MOST_EXPLAINED * np.clip(r * np.abs(r), -1, 1)) / 2


def _at_phases(correlations: np.ndarray, phases: np.ndarray) -> np.ndarray:
    return (correlations * np.exp(1j * np.radians(phases))).real


def _student_penalty(errors: np.ndarray) -> np.ndarray:
    """Minus the log of Student's t with three degrees of freedom, since a few times are far out."""
    return 2 * np.log1p(errors**2 / 3)


def _independent_share(trace: np.ndarray, step: float) -> float:
    """The effective number of samples in a correlation, over the true number (Bartlett, 1946)."""
    lags = min(max(round(_LONGEST_AUTOCORRELATION / step), 1), len(trace) // 2)
    autocorrelation = fft.irfft(np.abs(fft.rfft(trace.astype(float), 2 * len(trace))) ** 2)[:lags]
    return float(1 / (1 + 2 * np.sum((autocorrelation[1:] / (autocorrelation[0] + 1e-300)) ** 2)))


def _running_rms(trace: np.ndarray, step: float) -> np.ndarray:
    """The RMS amplitude around each sample, above zero everywhere."""
    power, share = (
        ndimage.gaussian_filter1d(part.astype(float), _AGC_WIDTH / step, mode="constant")
        for part in (np.nan_to_num(trace.astype(float)) ** 2, np.isfinite(trace))
    )
    power /= np.maximum(share, 1e-6)
    return np.sqrt(np.maximum(power, 1e-6 * power.max() + 1e-300))
