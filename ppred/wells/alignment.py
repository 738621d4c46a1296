"""The search for the shift and drift that best lay a synthetic on a trace, at every phase."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft, ndimage

from ppred.seismic.wavelets import rotate_phase

PHASES = np.arange(-175.0, 181.0, 5.0)
_FEW_PHASES = np.arange(-135.0, 181.0, 45.0)
_LAG_STEP = 0.001  # s
_SEGMENT = 0.25  # s between the knots of the drift
_CELL = 0.016  # s over which the lag is taken as constant, for speed
_BALANCE = 0.2  # s, the deviation of the window that evens out loud and quiet stretches
_TRUST = (0.5, 3.0)  # the range of r / (1 − r²), by which a match counts against its cost
_PERFECT = 0.998  # the most of a trace that any log explains
_MEMORY = 0.1  # s beyond which a trace is taken not to resemble itself
_DECOYS = 20
_ONE_IN_TWENTY = 2.2  # standard deviations of so few decoys, each the best of many tries


@dataclass(frozen=True)
class Freedom:
    """How far a tie may move. Shifts are in s; a strain is a fraction of the interval time.

    Each `usual` value is a typical error, which holds the search back. `phase` is None if free.
    `spent` is the log-likelihood already given up to place the synthetic where it is.
    """

    centre: float
    largest_shift: float
    usual_shift: float
    largest_strain: float
    usual_strain: float
    phase: float | None = None
    spent: float = 0.0


@dataclass(frozen=True)
class Alignments:
    """For each of `phases`: the best lags in s at the sample numbers `knots`, and their support.

    `support` is a log-likelihood, less the cost of moving. `chance` is the correlation that the
    same search passes one time in twenty, for as small a move, with logs that have nothing to do
    with the trace. `chance_at_phase` is that where the phase is not the search's to choose.
    """

    phases: np.ndarray
    knots: np.ndarray
    lags: np.ndarray
    support: np.ndarray
    chance: np.ndarray
    chance_at_phase: np.ndarray

    @property
    def best_phase(self) -> float:
        """The phase with the most support."""
        return float(self.phases[self.support.argmax()])

    def nearest(self, phase: float) -> int:
        """The index of the searched phase that is nearest to this one."""
        return int(np.abs(wrapped(self.phases - phase)).argmin())


class Search:
    """The best of every piecewise-linear lag, at each phase that `freedom` allows.

    `synthetic` is zero-phase, and NaN where it is unused.
    """

    def __init__(
        self, synthetic: np.ndarray, trace: np.ndarray, step: float, freedom: Freedom
    ) -> None:
        self._lattice = lattice = _Lattice(synthetic, trace, step, freedom)
        self._trace = trace
        self._phases = PHASES if freedom.phase is None else np.array([freedom.phase])
        model = lattice.analytic(lattice.balanced)
        self._lags = lattice.refined(model, lattice.run(model, self._phases)[0], self._phases)
        self._cost = lattice.price(self._lags) + freedom.spent / lattice.count
        matches = _turned(lattice.matches(model, self._lags, lattice.trace), self._phases)
        self.support = lattice.count * (_likelihood(matches) - self._cost)

    def alignments(self) -> Alignments:
        """The result with its odds, which take most of the time."""
        any_phase, one_phase = self._by_chance()
        free = any_phase if len(self._phases) > 1 else one_phase
        levels = np.maximum(self._cost + np.array([[free], [one_phase]]), 0)
        knots = self._lattice.window[0] + self._lattice.knots
        chances = np.sqrt(-np.expm1(-2 * levels))
        return Alignments(self._phases, knots, self._lags, self.support, *chances)

    def _by_chance(self) -> tuple[float, float]:
        """The likelihood less price that one decoy in twenty passes: at any phase, and at one."""
        lattice, free, held = self._lattice, [], []
        for values in _decoys(lattice.balanced[lattice.used]):
            decoy = np.zeros(len(lattice.used))
            decoy[lattice.used] = values
            decoy = lattice.analytic(decoy)
            lags, merit = lattice.run(decoy, _FEW_PHASES)
            matches = lattice.matches(decoy * lattice.level, lags, self._trace)
            price = lattice.price(lags)
            free.append((_likelihood(np.abs(matches)) - price)[merit.argmax()])
            held.append(_likelihood(_turned(matches, _FEW_PHASES)) - price)
        any_phase = float(np.mean(free) + _ONE_IN_TWENTY * np.std(free, ddof=1))
        return any_phase, min(float(np.quantile(held, 0.95)), any_phase)


class _Lattice:
    """Dynamic programming over the lags at the knots, for one trace and any synthetic."""

    def __init__(self, model: np.ndarray, trace: np.ndarray, step: float, freedom: Freedom) -> None:
        first, last = np.flatnonzero(np.isfinite(model))[[0, -1]]
        self.window = np.arange(first, last + 1)
        self.step, self.freedom = step, freedom
        self.used = np.isfinite(model[self.window])
        self.level = _level(model, step)[self.window]
        self.balanced = np.nan_to_num(model[self.window]) / self.level
        self.trace = trace / _level(trace, step)

        reach = int(freedom.largest_shift / _LAG_STEP + 1e-6)
        self.lags = freedom.centre + _LAG_STEP * np.arange(-reach, reach + 1)
        self.table = shifted(self.trace, self.window + self.lags[:, None] / step).astype("f4")
        self.density = _independence(self.table[reach] * self.used, step)
        self.count = self.density * self.used.sum()  # of independent samples

        segments = max(1, round(len(self.window) * step / _SEGMENT))
        self.knots = np.linspace(0, len(self.window), segments + 1).round().astype(int)
        duration = np.diff(self.knots).min() * step
        most = min(int(freedom.largest_strain * duration / _LAG_STEP), 2 * reach)
        changes = np.arange(-most, most + 1)[:, None]
        starts = np.arange(len(self.lags)) - changes
        self.starts = starts.clip(0, len(self.lags) - 1)
        bending = _cost(changes * _LAG_STEP / duration / freedom.usual_strain)
        self.bending = np.where(starts == self.starts, bending, np.inf).astype("f4")
        moving = _cost((self.lags - freedom.centre) / freedom.usual_shift) / len(self.knots)
        self.moving = moving.astype("f4")

        # Where each way through a segment reads the table, cell by cell.
        self.cells = cells = max(1, min(round(duration / _CELL), np.diff(self.knots).min()))
        ramp = np.rint(changes * (np.arange(cells) + 0.5) / cells).astype(int)
        rows = (self.starts + ramp.T[..., None]).clip(0, len(self.lags) - 1)
        self.reads = rows + len(self.lags) * np.arange(cells)[:, None, None]
        self.edges = np.concatenate(
            [a + (b - a) * np.arange(cells) // cells for a, b in pairwise(self.knots)]
        )

    def run(self, model: np.ndarray, phases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best lags (phases, knots) for a balanced, analytic `model`, and their merit."""
        products = np.add.reduceat(self.table * model.astype("c8"), self.edges, 1)
        by_segment = products.T.reshape(len(self.knots) - 1, -1)
        sums = [self.density * segment.take(self.reads).sum(axis=0) for segment in by_segment]
        # The better the match, the less noise there is, and the more a gain in it is worth.
        lags, support = self._solve(sums, _FEW_PHASES, 1.0)
        r = min(np.abs(self.matches(model, lags[[support.argmax()]], self.trace)[0]), 0.99)
        return self._solve(sums, phases, float(np.clip(r / (1 - r * r), *_TRUST)))

    def refined(self, model: np.ndarray, lags: np.ndarray, phases: np.ndarray) -> np.ndarray:
        """`lags` moved off their grid as a whole, since one step of it passes for 10 degrees."""
        early, now, late = (
            _turned(self.matches(model, lags + side * _LAG_STEP, self.trace), phases)
            for side in (-1, 0, 1)
        )
        peak = (late - early) / np.maximum(2 * (2 * now - early - late), 1e-9)
        lowest, highest = self.lags[0] - lags.min(axis=1), self.lags[-1] - lags.max(axis=1)
        return lags + np.clip(_LAG_STEP * peak.clip(-0.5, 0.5), lowest, highest)[:, None]

    def matches(self, model: np.ndarray, lags: np.ndarray, trace: np.ndarray) -> np.ndarray:
        """Complex correlations under each row of `lags`: turned by a phase, take the real part."""
        lag = np.array([np.interp(np.arange(len(model)), self.knots, row) for row in lags])
        pulled = shifted(trace, self.window + lag / self.step)[:, self.used]
        pulled -= pulled.mean(axis=1, keepdims=True)
        analytic = model[self.used]
        sizes = np.linalg.norm(pulled, axis=1) * np.linalg.norm(analytic) / np.sqrt(2)
        return pulled @ analytic / (sizes + 1e-300)

    def price(self, lags: np.ndarray) -> np.ndarray:
        """What each row of `lags` costs, in log-likelihood for each independent sample."""
        strains = np.diff(lags) / (np.diff(self.knots) * self.step)
        cost = _cost((lags - self.freedom.centre) / self.freedom.usual_shift).mean(axis=1)
        cost += _cost(strains / self.freedom.usual_strain).sum(axis=1)
        return cost / self.count

    def analytic(self, model: np.ndarray) -> np.ndarray:
        """`model` with its quadrature, so that a phase is a complex factor."""
        return (model + 1j * rotate_phase(model, -90)) * self.used

    def _solve(
        self, sums: list[np.ndarray], phases: np.ndarray, trust: float
    ) -> tuple[np.ndarray, np.ndarray]:
        turn = (trust * np.exp(1j * np.radians(phases))).astype("c8")[:, None, None]
        score, totals = np.tile(-self.moving, (len(phases), 1)), []
        for segment in sums:
            total = (turn * segment).real - self.bending
            total += score.take(self.starts, axis=1)
            totals.append(total)
            score = total.max(axis=1) - self.moving
        path = [score.argmax(axis=1)]
        for total in reversed(totals):
            change = total[np.arange(len(phases)), :, path[-1]].argmax(axis=1)
            path.append(self.starts[change, path[-1]])
        return self.lags[np.array(path[::-1]).T], score.max(axis=1).astype(float)


def shifted(trace: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """A trace at fractional sample numbers; zero in its gaps and beyond its ends."""
    return ndimage.map_coordinates(np.nan_to_num(trace), positions[None], float, order=3)


def correlation(first: np.ndarray, second: np.ndarray) -> float:
    """Pearson's coefficient over the samples that both have; zero if either is flat."""
    both = np.isfinite(first) & np.isfinite(second)
    if both.sum() < 3 or not np.ptp(first[both]) or not np.ptp(second[both]):
        return 0.0
    return float(np.corrcoef(first[both], second[both])[0, 1])


def wrapped(degrees: np.ndarray | float) -> np.ndarray:
    """An angle brought above −180 and up to 180."""
    return 180 - (180 - np.asarray(degrees)) % 360


def _decoys(model: np.ndarray) -> Iterator[np.ndarray]:
    """Series with the spectrum of `model` and no likeness to it.

    Upside down and cut at any point, it keeps its few loud events. A short one then stays much the
    same from cut to cut, so every other decoy has random phases instead.
    """
    random, spectrum = np.random.default_rng(0), fft.rfft(model)
    for cut in np.arange(_DECOYS // 2) * len(model) // (_DECOYS // 2):
        yield np.roll(model[::-1], cut)
        yield fft.irfft(spectrum * np.exp(2j * np.pi * random.random(len(spectrum))), len(model))


def _likelihood(r: np.ndarray) -> np.ndarray:
    """The log-likelihood that each independent sample gives to a match of correlation `r`."""
    return -np.log1p(-_PERFECT * np.clip(r * np.abs(r), -1, 1)) / 2


def _turned(matches: np.ndarray, phases: np.ndarray) -> np.ndarray:
    return (matches * np.exp(1j * np.radians(phases))).real


def _cost(errors: np.ndarray) -> np.ndarray:
    """Student's t of three degrees: times are mostly right, and now and then far out."""
    return 2 * np.log1p(errors**2 / 3)


def _independence(trace: np.ndarray, step: float) -> float:
    """How much of an independent sample each sample is, in a correlation (Bartlett, 1946)."""
    lags = min(max(round(_MEMORY / step), 1), len(trace) // 2)
    likeness = fft.irfft(np.abs(fft.rfft(trace.astype(float), 2 * len(trace))) ** 2)[:lags]
    return float(1 / (1 + 2 * np.sum((likeness[1:] / (likeness[0] + 1e-300)) ** 2)))


def _level(trace: np.ndarray, step: float) -> np.ndarray:
    """The RMS amplitude around each sample, above zero everywhere."""
    power, share = (
        ndimage.gaussian_filter1d(part.astype(float), _BALANCE / step, mode="constant")
        for part in (np.nan_to_num(trace.astype(float)) ** 2, np.isfinite(trace))
    )
    power /= np.maximum(share, 1e-6)
    return np.sqrt(np.maximum(power, 1e-6 * power.max() + 1e-300))
