"""A site as wind bins, each with a kernel density of Hs and Tp (Liu et al., Sect. 2.3)."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd
from pydantic import PositiveFloat, field_validator, model_validator

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import FEATURES, IDLING, OPERATING
from siteloads.core.schema import Schema
from siteloads.planning.active.population import Population

SEA = ["hs", "tp"]
RAREST = 1e-7  # of the time: about a minute in 20 years
MOST_CELLS = 250_000


class WindBins(Schema):
    """Bins of wind speed, each with a grid of sea states.

    Four bins are a coarse model of a site, and the interval does not include that. At NORA10, the
    example study's damage by `liu` is 39 % higher at the tower base and 33 % lower at the fairlead
    than by `variance` over the records.
    """

    edges: tuple[PositiveFloat, ...] = (3.0, 10.5, 12.4)
    """Between the bins, in m/s; by default those of Liu et al. for the NREL 5 MW."""
    speeds: tuple[PositiveFloat, ...] | None = None
    """At which each bin is simulated, in m/s; by default its mean wind speed."""
    hs_step: PositiveFloat = 0.25
    """Of the grid, in m."""
    tp_step: PositiveFloat = 0.5
    """Of the grid, in s."""

    @field_validator("edges")
    @classmethod
    def _rise(cls, edges: tuple[float, ...]) -> tuple[float, ...]:
        if any(low >= high for low, high in pairwise(edges)):
            raise ValueError("give them in rising order, each once")
        return edges

    @model_validator(mode="after")
    def _one_speed_in_each(self) -> Self:
        found = np.searchsorted(self.edges, self.speeds or (), side="right").tolist()
        if self.speeds is not None and found != list(range(len(self.edges) + 1)):
            raise ValueError(f"give {len(self.edges) + 1} `speeds`, one inside each bin")
        return self


def binned_population(
    sites: Mapping[str, pd.DataFrame],
    features: Sequence[str],
    bins: WindBins,
    availability: float,
    findings: Findings,
) -> Population:
    """The cells of each `wind_bin`, whose other features are their means over all the sites.

    A bin has the state that most of its time has. An operating one has an idling twin for the
    time in which the turbine is unavailable.
    """
    if missing := [name for name in ("wind_speed", *SEA) if name not in features]:
        raise InputError(
            f"Wind bins need the features wind_speed, hs and tp, and the study lacks "
            f"{listing(missing)}. Add them, or use `method: variance` without `wind_bins`."
        )
    pooled = pd.concat([one.assign(site=at) for at, one in enumerate(sites.values())])
    pooled = pooled[pooled["weight"] > 0]
    parts: list[pd.DataFrame] = []
    weights, misplaced = [], 0.0
    for number, records in pooled.groupby(np.digitize(pooled["wind_speed"], bins.edges)):
        fixed = {name: _mean(records, name) for name in features if name not in SEA}
        if bins.speeds:
            fixed["wind_speed"] = bins.speeds[int(str(number))]
        time = records.groupby("state")["weight"].sum()
        misplaced += (time.sum() - time.max()) / len(sites)
        cells, density = _cells(records, len(sites), bins)
        operating = availability if time.idxmax() == OPERATING else 0.0
        for state, share in ((OPERATING, operating), (IDLING, 1 - operating)):
            if share > 0:
                parts.append(cells.assign(**fixed, state=state, wind_bin=len(parts)))
                weights.append(share * density)
    conditions = pd.concat(parts, ignore_index=True)[[*features, "state", "wind_bin"]]
    _describe(conditions, misplaced, findings)
    return Population(conditions, np.hstack(weights), ("wind_speed", *SEA))


def cell_probabilities(seas: Floats, weight: Floats, edges: Sequence[Floats]) -> Floats:
    """Eq. 7 integrated over each cell, shape (Hs cells, Tp cells). It sums to the weights' sum.

    The bandwidths are Scott's, σ n^(-1/6). What falls beyond the grid goes to its outer cells.
    """
    from scipy.special import ndtr

    share = weight / weight.sum()
    bandwidths = np.sqrt(share @ (seas - share @ seas) ** 2) * (share @ share) ** (1 / 6)
    masses = []
    for values, width, own in zip(seas.T, np.maximum(bandwidths, 1e-9), edges, strict=True):
        distinct, back = np.unique(values, return_inverse=True)
        below = ndtr((own[1:-1] - distinct[:, None]) / width)
        masses.append(np.diff(below, prepend=0.0, append=1.0)[back])
    return (masses[0].T * weight) @ masses[1]


def starting_cells(seas: Floats, probability: Floats) -> Integers:
    """The cells nearest to the centres of 4 × 2 boxes along the density's principal axes.

    Each axis is cut into parts of equal probability, and each centre is weighted by the density.
    """
    share = probability / probability.sum()
    centred = seas - share @ seas
    axes = np.linalg.eigh((centred.T * share) @ centred)[1]
    box = np.zeros(len(seas), dtype=np.int64)
    for scores, parts in zip((centred @ axes).T, (2, 4), strict=True):
        order = np.argsort(scores, kind="stable")
        below = np.empty(len(seas))
        below[order] = np.cumsum(share[order]) - share[order] / 2
        box = parts * box + np.minimum(parts * below, parts - 1).astype(np.int64)
    chosen: list[int] = []
    for own in (box == number for number in np.unique(box)):
        distance = np.linalg.norm(seas - np.average(seas[own], 0, share[own]), axis=1)
        distance[chosen] = np.inf
        chosen.append(int(distance.argmin()))
    return np.array(chosen)


def _cells(records: pd.DataFrame, sites: int, bins: WindBins) -> tuple[pd.DataFrame, Floats]:
    """The centres of the cells that occur, and each site's time in them."""
    seas, steps = records[SEA].to_numpy(), np.array([bins.hs_step, bins.tp_step])
    room = 2 * seas.std(axis=0)
    # A period far below any on record is no sea, however the kernel spreads.
    first = np.floor(np.array([0.0, 0.9 * seas[:, 1].min()]) / steps)
    last = np.floor((seas.max(axis=0) + room) / steps) + 1
    if np.prod(last - first) > MOST_CELLS:
        raise InputError(
            f"The grid of Hs and Tp would have {np.prod(last - first):,.0f} cells in one wind bin. "
            "Give `wind_bins` a larger `hs_step` or `tp_step`."
        )
    edges = [step * np.arange(a, b + 1) for step, a, b in zip(steps, first, last, strict=True)]
    centres = np.meshgrid(*((one[1:] + one[:-1]) / 2 for one in edges), indexing="ij")
    density = np.zeros((sites, centres[0].size))
    for site in np.unique(records["site"]):
        own = (records["site"] == site).to_numpy()
        density[site] = cell_probabilities(
            seas[own], records["weight"].to_numpy()[own], edges
        ).ravel()
    kept = density.max(axis=0) >= min(RAREST, density.max())
    cells = {name: one.ravel()[kept].round(6) for name, one in zip(SEA, centres, strict=True)}
    return pd.DataFrame(cells), density[:, kept]


def _mean(records: pd.DataFrame, name: str) -> float:
    values, weight = records[name].to_numpy(), records["weight"].to_numpy()
    if period := FEATURES[name].period if name in FEATURES else None:
        turn = np.angle(weight @ np.exp(2j * np.pi * values / period))
        return round(float(turn * period / (2 * np.pi)), 4)
    return round(float(np.average(values, weights=weight)), 4)


def _describe(conditions: pd.DataFrame, misplaced: float, findings: Findings) -> None:
    for row in conditions.drop(columns=SEA).drop_duplicates().to_dict("records"):
        number, state = row.pop("wind_bin"), row.pop("state")
        values = ", ".join(f"{name} {value:.4g}" for name, value in row.items())
        findings.notes.append(f"Wind bin {number} is {state}, at {values}.")
    findings.warnings.append(
        "Within a wind bin only Hs and Tp vary, as a smoothed density. The interval leaves out "
        "the error of that, which can be tens of per cent of the damage. `method: variance` "
        "without `wind_bins` sums over the records themselves."
    )
    if misplaced > 0:
        findings.warnings.append(
            f"{percent(misplaced)} of the time is in a bin of the other state, such as storms "
            "that count as operating. Put the turbine's cut-in and cut-out in `wind_bins.edges`."
        )
