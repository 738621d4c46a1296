"""A Wiener filter that separates a processing velocity's picking error from its geology.

Real lateral change persists over long intervals, and is only as large as the wells show. The
error of a picked velocity swings from fast to slow, the more so after Dix's equation. With both
covariances fitted at the wells, the filter finds the error in any trace. Horizons help where
the wells show a layer's thickness to be steady, since its time is then a measure of its velocity.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import linalg

from ppred.seismic.gaps import bridge_gaps
from ppred.seismic.kriging import matern, smooth
from ppred.seismic.resample import integral_at, look_up, positions_of
from ppred.seismic.strata import LEVEL_STEP

CELL = 15  # levels
_CELL_TIME = CELL * LEVEL_STEP
_FEWEST_WELLS = 3
_ERROR_LENGTHS = (0.15, 0.3, 0.6, 1.2)  # s
_DIX_SHARES = (0.0, 0.6, 1.0)  # of the error's variance, which arises in the RMS velocity
_GEOLOGY_LENGTHS = (0.25, 0.5, 1.0, 2.0, 4.0)  # s
_BEDDING = (0.03, 0.1, 0.3, 1.0)  # the variance of unresolved beds, over the error's
_LEAST_GEOLOGY = 0.005  # of velocity
_THINNEST = 0.1  # s; a thinner layer's time says more of picking than of velocity
_LOGGED_SHARE = 0.7  # of a layer, for a well to measure its velocity
_PICKING = 0.004  # s, the error of a horizon
_UNDRILLED = 3.0  # a pattern this many times stronger than the wells explain is geology too
_LARGEST_ERROR = 3.0  # standard deviations of the error at the wells


@dataclass(frozen=True)
class VelocityCells:
    """Cell means of ln velocity, and the time in s of each layer; a row for each place."""

    cells: np.ndarray
    times: np.ndarray


@dataclass(frozen=True)
class VelocityError:
    """The filter that gives a trace's error in ln velocity, cell by cell.

    `by_velocity` acts on its departure from `mean`. `by_time` acts on ln of its layers' times over
    the mean `times`, held within `limits`. No cell's error exceeds `largest`: what is left of a
    greater departure is geology, however little of the survey it covers.
    """

    mean: np.ndarray
    by_velocity: np.ndarray
    times: np.ndarray
    limits: np.ndarray
    by_time: np.ndarray
    largest: np.ndarray

    def at(self, velocity: VelocityCells, levels: int) -> np.ndarray:
        """The error on the even levels."""
        error = np.nan_to_num(bridge_gaps(velocity.cells - self.mean)) @ self.by_velocity.T
        delay = _log_time(velocity.times) - _log_time(self.times)
        error += np.clip(delay, -self.limits, self.limits) @ self.by_time.T
        # The filter is linear, so a large anomaly would leak into distant cells.
        error /= np.maximum(np.abs(error / self.largest).max(axis=1, keepdims=True), 1)
        return look_up(error, np.arange(levels) / CELL - 0.5)


def cell_means(values: np.ndarray, level: np.ndarray, levels: int) -> np.ndarray:
    """Each trace's means over cells of levels; NaN for a cell that it does not reach."""
    edges = positions_of(level, CELL * np.arange(-(-levels // CELL) + 1))
    edges[:, 1:][np.isnan(edges[:, 1:]) & (edges[:, :-1] > 0)] = level.shape[1] - 1
    thickness = np.diff(np.clip(edges.astype(float), 0, level.shape[1] - 1))
    means = np.diff(integral_at(values, edges)) / np.where(thickness >= 1, thickness, np.nan)
    return means.astype(np.float32)


def fit_velocity_error(
    survey: VelocityCells, at_wells: VelocityCells, measured: np.ndarray, horizons: np.ndarray
) -> VelocityError | None:
    """The filter, from the processing velocity and from the ln velocity `measured` in the wells.

    `horizons` are the levels that bound the layers. None where too few wells overlap.
    """
    known = np.isfinite(at_wells.cells + measured)
    known &= known.sum(axis=0) >= _FEWEST_WELLS
    if known.any(axis=0).sum() < 5:
        return None
    mean = bridge_gaps(_mean(survey.cells)).astype(float)
    errors = _departures(np.where(known, at_wells.cells - measured, np.nan))
    geology = _departures(np.where(known, measured, np.nan))
    error, bedding = _likeliest(_error_shapes(mean), errors)
    signal = _geology_covariance(geology, bedding)

    # A pattern far stronger in the survey than at the wells is undrilled geology, and must stay.
    expected = signal + error + 0.25 * bedding * np.eye(len(mean))
    departures = np.nan_to_num(bridge_gaps(survey.cells - mean))
    ratios, patterns = linalg.eigh(departures.T @ departures / len(departures), expected)
    patterns = expected @ patterns
    undrilled = (patterns * np.maximum(ratios - _UNDRILLED, 0)) @ patterns.T

    times = np.exp(_log_time(survey.times).mean(axis=0))
    from_velocity = VelocityError(
        mean=mean,
        by_velocity=linalg.solve(expected + undrilled, error, assume_a="pos").T,
        times=times,
        limits=np.zeros(len(times)),
        by_time=np.zeros((len(mean), len(times))),
        largest=_LARGEST_ERROR * np.sqrt(np.diag(error) + 0.25 * bedding),
    )
    return _with_layer_times(from_velocity, survey, at_wells, geology, signal + undrilled, horizons)


def _error_shapes(mean: np.ndarray) -> list[np.ndarray]:
    """Candidate covariances of the error between cells, given their `mean` ln velocity."""
    edges = _CELL_TIME * np.arange(len(mean) + 1)
    squares = np.concatenate([[0.0], np.cumsum(np.exp(2 * mean))])
    dix = np.diff(np.diag(squares), axis=0) / np.diff(squares)[:, None]
    shapes = []
    for length, share in product(_ERROR_LENGTHS, _DIX_SHARES):
        gaussian = np.exp(-0.5 * ((edges[:, None] - edges) / length) ** 2)
        shapes.append(share * dix @ gaussian @ dix.T + (1 - share) * gaussian[1:, 1:])
    return shapes


def _geology_covariance(geology: np.ndarray, bedding: float) -> np.ndarray:
    """The covariance between cells of true ln velocity, from the wells' departures."""
    count = geology.shape[1]
    time = _CELL_TIME * np.arange(1, count + 1)
    variance = bridge_gaps(smooth(_mean(geology**2), 1.0)) - bedding
    sd = np.sqrt(np.maximum(variance, _LEAST_GEOLOGY**2))
    shapes = [np.outer(sd, sd) * matern(time[:, None] - time, n) for n in _GEOLOGY_LENGTHS]
    deviances = _deviances(shapes + bedding * np.eye(count), geology)[0]
    return np.average(shapes, axis=0, weights=_model_weights(deviances))


def _with_layer_times(
    fit: VelocityError,
    survey: VelocityCells,
    at_wells: VelocityCells,
    geology: np.ndarray,
    signal: np.ndarray,
    horizons: np.ndarray,
) -> VelocityError:
    """The filter after a Kalman update by each layer's interval time, which measures its velocity.

    `geology` holds the wells' departures in ln velocity, and `signal` is its covariance.
    """
    count = len(fit.mean)
    layer_mean = np.diff(np.clip(horizons[:, None] / CELL - np.arange(count), 0, 1), axis=0)
    layer_mean /= np.maximum(layer_mean.sum(axis=1, keepdims=True), 1e-9)
    logged = (np.isfinite(geology) @ layer_mean.T) > _LOGGED_SHARE
    used = (logged.sum(axis=0) >= _FEWEST_WELLS) & (fit.times >= _THINNEST)
    if not used.any():
        return fit
    layer_mean = layer_mean[used]
    of_layers = layer_mean @ signal @ layer_mean.T
    thickness = _log_time(at_wells.times[:, used]) + np.nan_to_num(geology) @ layer_mean.T
    least = np.var(_log_time(survey.times[:, used]), axis=0) - np.diag(of_layers)
    noise = _thickness_covariance(np.where(logged[:, used], thickness, np.nan), least)
    noise += np.diag((_PICKING / fit.times[used]) ** 2)

    unknown = fit.by_velocity @ signal
    gain = linalg.solve(layer_mean @ unknown @ layer_mean.T + noise, layer_mean @ unknown.T).T
    by_velocity = fit.by_velocity + gain @ layer_mean @ (np.eye(count) - fit.by_velocity)
    by_time, limits = fit.by_time.copy(), fit.limits.copy()
    by_time[:, used] = gain
    limits[used] = _LARGEST_ERROR * np.sqrt(np.diag(of_layers + noise))
    return replace(fit, by_velocity=by_velocity, by_time=by_time, limits=limits)


def _log_time(times: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(times, _PICKING))


def _thickness_covariance(thickness: np.ndarray, least: np.ndarray) -> np.ndarray:
    """The covariance of ln thickness. Wells are few, so all layers share one correlation."""
    departures = _departures(thickness)
    variance = _mean(departures**2)
    scaled = np.nan_to_num(departures / np.sqrt(variance + 1e-12))
    count = scaled.shape[1]
    pairs = (scaled.sum(axis=1) ** 2 - (scaled**2).sum(axis=1)).mean() / max(count**2 - count, 1)
    shared = np.clip(pairs, 0, 0.9) * np.sqrt(np.outer(variance, variance))
    np.fill_diagonal(shared, np.maximum(variance, least))
    return shared


def _mean(rows: np.ndarray) -> np.ndarray:
    count = np.isfinite(rows).sum(axis=0)
    return np.nansum(rows, axis=0) / np.where(count, count, np.nan)


def _departures(rows: np.ndarray) -> np.ndarray:
    """Departures from the wells' mean, with Bessel's correction."""
    count = np.maximum(np.isfinite(rows).sum(axis=0), 2)
    return (rows - _mean(rows)) * np.sqrt(count / (count - 1))


def _deviances(covariances: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, ...]:
    """Twice minus each log likelihood: as it stands, and at the best scale; and that scale."""
    misfit, volume = np.zeros((2, len(covariances)))
    patterns, which = np.unique(np.isfinite(rows), axis=0, return_inverse=True)
    for number, known in enumerate(patterns):
        if known.any():
            alike, own = (
                rows[which.ravel() == number][:, known].T,
                covariances[:, known][..., known],
            )
            misfit += np.sum(alike * np.linalg.solve(own, alike), axis=(1, 2))
            volume += alike.shape[1] * np.linalg.slogdet(own)[1]
    count = np.isfinite(rows).sum()
    scale = np.maximum(misfit / count, 1e-10)
    return misfit + volume, count * np.log(scale) + volume, scale


def _likeliest(shapes: list[np.ndarray], rows: np.ndarray) -> tuple[np.ndarray, float]:
    """The likelihood-weighted mean of the scaled shapes, and the variance of unresolved beds."""
    trials = np.repeat(shapes, len(_BEDDING), axis=0)
    beddings = np.outer([np.diag(shape).mean() for shape in shapes], _BEDDING).ravel()
    _, costs, scales = _deviances(trials + beddings[:, None, None] * np.eye(rows.shape[1]), rows)
    weights = _model_weights(costs)
    error = np.average(scales[:, None, None] * trials, axis=0, weights=weights)
    return error, np.average(scales * beddings, weights=weights)


def _model_weights(costs: np.ndarray) -> np.ndarray:
    """Relative likelihoods, tempered since neighbouring wells are not independent."""
    return np.exp(-0.25 * (costs - costs.min()))
