"""Records in NetCDF: ERA5, NORA3, Copernicus Marine, and whatever else follows CF."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError
from siteloads.formats.metocean import clock
from siteloads.formats.metocean.grid import Grid
from siteloads.formats.metocean.headings import stated_unit
from siteloads.formats.metocean.netcdf_variables import (
    Variable,
    Variables,
    grid_of,
    heights_of,
    open_variables,
    time_of,
)
from siteloads.formats.metocean.options import COUNT, Request
from siteloads.formats.metocean.recognise import recognise
from siteloads.formats.metocean.values import Raw, has_waves, standardise
from siteloads.formats.metocean.variables import (
    WAVES,
    WIND,
    Label,
    Meaning,
    Part,
    Position,
    Times,
    check_record_count,
)

_SEA_SAMPLES = 12
_BAD_FLAG = re.compile(r"bad|fail|fault|missing|invalid|error|reject|spike|stuck|out_?of|no_data")
_SOUND_FLAG = re.compile(
    r"^(?:probably_)?(?:good|ok|pass|valid)|^no_(?!data)|not_(?:eval|appl)|unknown|nominal|changed"
    r"|interpolated|_(?:passed|ok)$"
)


def read_netcdf(path: Path, source: str, request: Request) -> list[Part]:
    """One part for each time axis, with the wind and the waves of the cells nearest the site."""
    with open_variables(path, source) as variables:
        labels = [
            Label(name, stated_unit(v.text("units")), v.text("standard_name"), v.text("long_name"))
            for name, v in variables.items()
            if _is_data(v)
        ]
        by_time: dict[str, dict[tuple[object, ...], dict[str, Meaning]]] = {}
        for name, meaning in recognise(labels, request).items():
            time = time_of(variables[name], variables, source)
            group = (meaning.key.quantity in WAVES, *sorted(variables[name].sizes))
            by_time.setdefault(time.name, {}).setdefault(group, {})[name] = meaning

        parts = []
        for name, groups in by_time.items():
            time = variables[name]
            times = _times(time, source)
            dated = ~np.isnat(times)
            request.warn(f"Left out {COUNT} with no time.", (~dated).sum())
            columns: list[Raw] = []
            positions: list[Position] = []
            for meanings in groups.values():
                found, position = _Group(meanings, time, variables, source, request).read()
                columns += [raw._replace(values=raw.values[dated]) for raw in found]
                positions += [position] if position else []
            values = standardise(source, columns, request)
            parts.append(Part(source, times[dated], values, positions))
        return parts


def _is_data(variable: Variable) -> bool:
    return (
        bool(variable.sizes)
        and variable.name not in variable.sizes
        and variable.name.casefold() not in ("latitude", "longitude", "lat", "lon")
        and not any(name.casefold().startswith("freq") for name in variable.sizes)  # a spectrum
        and not {"flag_meanings", "flag_masks"} & variable.attrs.keys()
        and " since " not in variable.text("units")
    )


def _times(time: Variable, source: str) -> Times:
    check_record_count(int(np.prod(list(time.sizes.values()), dtype=float)), source)
    numbers = time.read().ravel()
    times = clock.from_elapsed(
        numbers, time.text("units"), time.text("calendar") or "standard", source
    )
    if np.isnat(times).all() or (np.isnat(times) & ~np.isnan(numbers)).any():
        raise InputError(
            f"{source}: {time.name} is empty, or has times outside the years {clock.FIRST_YEAR} to "
            f"{clock.LAST_YEAR}. The file is damaged or unfinished: fetch it again."
        )
    return times


@dataclass(frozen=True)
class _Group:
    """Variables with the same dimensions, all of wind or all of waves."""

    meanings: dict[str, Meaning]
    time: Variable
    variables: Variables
    source: str
    request: Request

    def read(self) -> tuple[list[Raw], Position | None]:
        name = min(self.meanings, key=lambda name: self.meanings[name].key.quantity != "hs")
        first = self.variables[name]
        found = grid_of(first, self.time, self.variables, self.source)
        if found is None:
            return self._columns({}), None
        grid, dimensions = found
        cell = grid.nearest(self.request)
        columns = self._columns(dict(zip(dimensions, cell, strict=True)))
        if self.meanings[name].key.quantity in WAVES and not any(
            has_waves(raw.values).any() for raw in columns if raw.name == name
        ):
            sea = grid.nearest_at_sea(self._sea(first, grid, dimensions), self.request)
            if sea is None:
                self.request.warn(f"There are no waves at {grid.position(cell)}: land or ice.")
                return [raw._replace(values=raw.values * np.nan) for raw in columns], None
            cell, columns = sea, self._columns(dict(zip(dimensions, sea, strict=True)))
        return columns, grid.position(cell)

    def _sea(self, waves: Variable, grid: Grid, dimensions: tuple[str, ...]) -> Flags:
        """The cells with waves at any of a few times, which are spread so as to miss the ice."""
        sea = np.zeros(grid.latitude.shape, dtype=bool)
        for share in np.linspace(0, 1, _SEA_SAMPLES):
            at = {name: round(share * (size - 1)) for name, size in self.time.sizes.items()}
            left = [name for name in waves.sizes if name not in at]
            others = tuple(axis for axis, name in enumerate(left) if name not in dimensions)
            sea |= has_waves(waves.read(at)).any(axis=others)
        return sea

    def _columns(self, at: dict[str, int]) -> list[Raw]:
        return [raw for name in self.meanings for raw in self._layers(self.variables[name], at)]

    def _layers(self, variable: Variable, at: dict[str, int]) -> Iterator[Raw]:
        """The series at one cell: one, or one for each height."""
        meaning = self.meanings[variable.name]
        values = self._without_flagged(variable, at)
        left = [name for name in variable.sizes if name not in at]
        if "expver" in left:
            values = self._merged_versions(np.moveaxis(values, left.index("expver"), 0))
            left.remove("expver")
        others = [name for name in left if name not in self.time.sizes]
        values = values.transpose([left.index(name) for name in (*others, *self.time.sizes)])
        layers = values.reshape(-1, int(np.prod(list(self.time.sizes.values()))))

        heights = None
        if meaning.key.quantity in WIND:
            axes = [name for name in others if variable.sizes[name] == len(layers)]
            found = (heights_of(variable, axis, self.variables) for axis in (*axes, None))
            heights = next((h for h in found if h is not None and len(h) == len(layers)), None)
        filled = np.flatnonzero(np.isfinite(layers).any(axis=1))
        if meaning.key.height is not None and heights is not None and len(layers) > 1:
            filled = np.flatnonzero(heights == meaning.key.height)  # the user has named a height
        if len(filled) > 1 and (heights is None or not (heights[filled] > 0).all()):
            raise InputError(
                f"{self.source}: {variable.name} has {len(filled)} series at the site, along "
                f"{' and '.join(others)}, which is no height in m. Save the one that you want in "
                "a file of its own, or leave the variable out with `ignore`."
            )
        for layer in filled:
            raw = Raw(variable.name, meaning, layers[layer])
            yield raw.at(heights[layer]) if heights is not None and heights[layer] > 0 else raw
        if not filled.size:
            yield Raw(variable.name, meaning, np.full(layers.shape[1], np.nan))

    def _without_flagged(self, variable: Variable, at: dict[str, int]) -> Floats:
        """Measurements come with quality flags, whose meanings the file spells out."""
        values = variable.read(at)
        own, named = variable.name, variable.text("ancillary_variables").split()
        for name in sorted({*named, f"{own}_QC", f"{own}_qc"}):
            flags = self.variables.get(name)
            if flags is None or list(flags.sizes) != [
                d for d in variable.sizes if d in flags.sizes
            ]:
                continue
            shape = [flags.sizes.get(axis, 1) for axis in variable.sizes if axis not in at]
            for meaning, is_set in flags.flags(at):
                flagged = is_set.reshape(shape) & ~np.isnan(values)
                if _SOUND_FLAG.search(meaning):
                    continue
                if _BAD_FLAG.search(meaning):
                    sentence = f"Left out {COUNT} of {own} that the file flags as bad."
                    self.request.note(sentence, flagged.sum(), "value")
                    values = np.where(flagged, np.nan, values)
                else:
                    sentence = f"Kept {COUNT} of {own} that the file flags as {meaning!r}."
                    self.request.warn(sentence, flagged.sum(), "value")
        return values

    def _merged_versions(self, versions: Floats) -> Floats:
        """The old Climate Data Store kept ERA5 (1) and the preliminary ERA5T (5) side by side."""
        numbers = self.variables.get("expver")
        merged, *later = versions[np.argsort(numbers.read())] if numbers else versions
        for values in later:
            merged = np.where(np.isnan(merged), values, merged)
        self.request.note(
            "Merged ERA5's versions (expver): the final one where it exists, else the preliminary."
        )
        return merged
