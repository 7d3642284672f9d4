"""`response_surface`: a quadratic for each wind speed (Dimitrov et al. 2018, Eq. 15).

Its coefficients are linear between the wind speeds. A penalty on their change from one wind speed
to the next lets it fit scattered runs too; without it, a composite design gives the paper's fit.
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from pydantic import NonNegativeFloat
from scipy import special

from siteloads.core.arrays import Floats
from siteloads.core.schema import Schema
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.legendre import circles, on_circles, total_degree_terms
from siteloads.surrogates.parts.scatter import NOTE, fit_spread, jackknife, spread_about

Coordinates = Literal["normal", "uniform"]

FOLDS = 5
WIND_SPEEDS, MOST_WIND_SPEEDS = 22, 40
SMALLEST_PENALTY = 1e-6
PENALTIES = (SMALLEST_PENALTY, *np.geomspace(1e-2, 1e4, 13))
# Prior widths of the steps of a constant, a linear and a quadratic term, and of their first values.
FREEDOM, START_FREEDOM = np.array([3.0, 1.0, 0.4]), 4.0


class Options(Schema):
    """A quadratic for each wind speed, which suits the central composite design.

    Its coefficients are linear between the wind speeds. With `{coordinates: normal, smoothing: 0}`
    on a composite design, it is the least-squares fit of Dimitrov et al. 2018 at each wind speed.
    Smoothing lets it fit scattered runs too.
    """

    coordinates: Coordinates | None = None
    """Of the quadratic; by default cross-validated. Dimitrov et al. 2018 has `normal`."""
    smoothing: NonNegativeFloat | None = None
    """Between wind speeds; by default cross-validated. That paper has 0."""


class _Trial(NamedTuple):
    coordinates: Coordinates
    held_out: Floats
    coefficients: Floats


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    knots, best = _wind_speeds(data.inputs), dict[int, tuple[float, _Trial]]()
    for trial in _trials(data, knots, options):
        for target, error in enumerate(np.mean((data.loads - trial.held_out) ** 2, axis=0)):
            if target not in best or error < best[target][0]:
                best[target] = error, trial
    parts = {
        str(target): Fitted(
            {"coefficients": trial.coefficients[:, :, target]},
            {"coordinates": trial.coordinates},
            {"spread": fit_spread(data, target, trial.held_out[:, target])},
        )
        for target, (_, trial) in best.items()
    }
    notes = [NOTE.format("response_surface")]
    if not data.inputs.layout.wind_speed:
        notes.append("No feature is known as the wind speed, so one quadratic spans all features.")
    return Fitted({"knots": knots}, parts=parts, notes=notes)


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    return [_versions(fitted, inputs, target, slice(1))[0] for target in targets]


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    return _versions(fitted, inputs, target, slice(1, None))


def _trials(data: TrainingSet, knots: Floats, options: Options) -> Iterator[_Trial]:
    """Ridge regressions of all targets, for each kind of coordinates and each penalty."""
    fold_of_row, centre = data.folds(FOLDS), data.loads.mean(axis=0)
    folds = [fold_of_row == fold for fold in np.unique(fold_of_row)]
    given = options.smoothing
    kinds: list[Coordinates] = ["normal", "uniform"]
    for coordinates in [options.coordinates] if options.coordinates else kinds:
        quadratic, ramps, freedom = _factors(data.inputs, knots, coordinates)
        columns = (ramps[:, :, None] * quadratic[:, None]).reshape(len(data), -1) * freedom
        grams = [columns[rows].T @ columns[rows] for rows in folds]
        products = [columns[rows].T @ (data.loads[rows] - centre) for rows in folds]
        gram, product, spectra = sum(grams), sum(products), []
        for left_gram, left_product in [(0, 0), *zip(grams, products, strict=True)]:
            values, vectors = np.linalg.eigh(gram - left_gram)
            spectra.append((np.maximum(values, 0), vectors, vectors.T @ (product - left_product)))
        for penalty in PENALTIES if given is None else [max(given, SMALLEST_PENALTY)]:
            whole, *by_fold = (
                vectors @ (projected / (values + penalty)[:, None])
                for values, vectors, projected in spectra
            )
            held_out = np.empty_like(data.loads)
            for rows, own in zip(folds, by_fold, strict=True):
                held_out[rows] = centre + columns[rows] @ own
            versions = map(jackknife, whole.T, np.transpose(by_fold))
            coefficients = np.stack(list(versions), axis=2) * freedom[:, None, None]
            coefficients[0] += centre
            yield _Trial(coordinates, held_out, coefficients)


def _versions(fitted: Fitted, inputs: Inputs, target: int, which: slice) -> list[Mixture]:
    own = fitted.parts[str(target)]
    quadratic, ramps, _ = _factors(inputs, fitted.arrays["knots"], own.settings["coordinates"])
    means = (
        np.sum(ramps @ coefficients.reshape(ramps.shape[1], -1) * quadratic, axis=1)
        for coefficients in own.arrays["coefficients"][:, which].T
    )
    return [spread_about(own.parts["spread"], inputs, mean) for mean in means]


def _wind_speeds(inputs: Inputs) -> Floats:
    """The table's own wind speeds if it has few, else evenly spaced ones."""
    if inputs.layout.wind is None:
        return np.zeros(1)
    levels = np.unique(inputs.raw[:, inputs.layout.wind])
    repeated = len(levels) <= min(MOST_WIND_SPEEDS, len(inputs) / 2)
    return levels if repeated else np.unique(np.linspace(levels[0], levels[-1], WIND_SPEEDS))


def _factors(
    inputs: Inputs, knots: Floats, coordinates: Coordinates
) -> tuple[Floats, Floats, Floats]:
    """The quadratic's terms, the ramps in wind speed, and the freedom of each of their products."""
    wind, circular = inputs.layout.wind, circles(inputs)
    ramps, apart = np.ones((len(inputs), 1)), circular
    if wind is not None:
        rising = np.clip((inputs.raw[:, [wind]] - knots[:-1]) / np.diff(knots), 0, 1)
        ramps, apart = np.hstack([ramps, rising]), [*circular, wind]
    unit = np.delete(inputs.unit, apart, axis=1)
    if coordinates == "normal":
        # The bounds lie at infinity, so it ends at three, or at a composite design's axial points.
        reach = max(3.0, np.sqrt(unit.shape[1]))
        u = np.clip(special.ndtri(np.clip(unit, 0, 1)), -reach, reach)
    else:
        u = np.sqrt(12) * (unit - 0.5)
    u = np.hstack([u, np.sqrt(2) * on_circles(inputs.unit, circular)])
    terms = total_degree_terms(u.shape[1], 2)
    quadratic = np.column_stack([np.prod(u[:, term > 0] ** term[term > 0], 1) for term in terms])
    freedom = np.outer([START_FREEDOM] + [1.0] * (len(knots) - 1), FREEDOM[terms.sum(axis=1)])
    return quadratic, ramps, freedom.ravel()
