"""`auto`: for each target, the method that predicts held-out runs best."""

import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.schema import Schema
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet, part_of
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.registry import get_method, parse_options

# No more folds are fitted once this many conditions have been held out.
ENOUGH_CONDITIONS = 1400
# RMS errors within this factor of the lowest are a tie, which the whole distribution decides.
TIE = 1.03
LEVELS = (np.arange(10) + 0.5) / 10
# These learn all targets together, so they are fitted to all, as in the trial.
JOINT = ("mdn",)


class Options(Schema):
    """For each target, the method that cross-validates best. It fits them all, so it is slow.

    Folds are held out until 1,400 conditions or all of them have been predicted, and the lowest RMS
    error wins. Among methods within 3 % of that, the quantiles decide. The surrogate's `notes` give
    each choice with every candidate's error.
    """

    candidates: tuple[str, ...] = Field(
        default=("mdn", "gp", "pce", "kriging", "response_surface", "nearest"), min_length=1
    )
    """The methods to try."""
    options: dict[str, dict[str, Any]] = {}
    """Options by candidate."""
    folds: int = Field(default=5, ge=2, le=10)
    """Of the cross-validation that decides."""

    @model_validator(mode="after")
    def _candidates_are_other_methods(self) -> Self:
        if "auto" in self.candidates or len(set(self.candidates)) < len(self.candidates):
            raise ValueError("name each of the `candidates` once, and leave out 'auto'")
        for name in self.options.keys() - set(self.candidates):
            raise ValueError(f"`options` names {name!r}, which is not among the `candidates`")
        for name in self.candidates:
            parse_options(name, self.options.get(name))
        return self


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    conditions, fold_of_row = len(np.unique(data.groups)), data.folds(options.folds)
    folds = min(
        options.folds, conditions, math.ceil(ENOUGH_CONDITIONS * options.folds / conditions)
    )
    held = [fold_of_row == fold for fold in range(folds)]
    settings = {name: parse_options(name, options.options.get(name)) for name in options.candidates}
    scores, notes, trials = {}, [], part_of(progress, 0, 0.85)
    for number, name in enumerate(settings):
        step = part_of(trials, number / len(settings), (number + 1) / len(settings))
        try:
            scores[name] = _scores(name, settings[name], data, held, step)
        except InputError as error:
            notes.append(f"The method {name} could not be tried: {error}")
    if not scores:
        raise InputError(" ".join(notes))

    winners = []
    for position, target in enumerate(data.targets):
        winner, why = _choice({name: own[:, position] for name, own in scores.items()})
        winners.append(winner)
        notes.append(f"{target.name}: on {np.sum(held):,} held-out runs, {why}")
    parts, places = {}, [0] * len(winners)
    for number, name in enumerate(chosen := list(dict.fromkeys(winners))):
        own = [at for at, winner in enumerate(winners) if winner == name or name in JOINT]
        step = part_of(part_of(progress, 0.85, 1), number / len(chosen), (number + 1) / len(chosen))
        parts[name] = get_method(name).fit(data.only(own), settings[name], step)
        places = [own.index(at) if winners[at] == name else old for at, old in enumerate(places)]
        notes += parts[name].notes
    rmse = {name: own[0].tolist() for name, own in scores.items()}
    return Fitted({}, {"methods": winners, "places": places, "rmse": rmse}, parts, notes)


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    methods, places = fitted.settings["methods"], fitted.settings["places"]
    mixtures: dict[int, Mixture] = {}
    for name, part in fitted.parts.items():
        if own := [target for target in targets if methods[target] == name]:
            found = get_method(name).predict(part, inputs, [places[target] for target in own])
            mixtures |= zip(own, found, strict=True)
    return [mixtures[target] for target in targets]


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    name, place = fitted.settings["methods"][target], fitted.settings["places"][target]
    return get_method(name).members(fitted.parts[name], inputs, place)


def _scores(
    name: str, options: Schema, data: TrainingSet, held: Sequence[np.ndarray], progress: Progress
) -> Floats:
    """The RMS error and the mean quantile loss of each target, shape (2, targets)."""
    method, sums = get_method(name), np.zeros((2, len(data.targets)))
    for fold, rows in enumerate(held):
        step = part_of(progress, fold / len(held), (fold + 1) / len(held))
        fitted = method.fit(data.take(~rows), options, step)
        mixtures = method.predict(fitted, data.inputs.take(rows), range(len(data.targets)))
        for target, (mixture, loads) in enumerate(zip(mixtures, data.loads[rows].T, strict=True)):
            above = loads - np.array([mixture.with_error().quantile(level) for level in LEVELS])
            losses = above * (LEVELS[:, None] - (above < 0))
            sums[:, target] += np.sum((loads - mixture.mean()) ** 2), losses.mean(axis=0).sum()
    squares, losses = sums / np.sum(held)
    return np.array([np.sqrt(squares), losses])


def _choice(scores: dict[str, Floats]) -> tuple[str, str]:
    """The method for one target, and why."""
    ranked = sorted(scores, key=lambda name: scores[name][0])
    tied = [name for name in ranked if scores[name][0] <= TIE * scores[ranked[0]][0]]
    winner = min(tied, key=lambda name: scores[name][1])
    errors = ", ".join(f"{name} {scores[name][0]:.5g}" for name in ranked)
    if winner == ranked[0]:
        return winner, f"{winner} is chosen for the lowest RMS error ({errors})."
    return winner, (
        f"{winner} is chosen: its RMS error is within {100 * (TIE - 1):.0f} % of the lowest "
        f"({errors}), and of those it predicts the quantiles best."
    )
