"""A user's case list or load table, in the study's names and units."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.settings import CampaignSettings, TableSettings
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.findings import Findings
from siteloads.core.quantities import FEATURES, OPERATING, STATES, STATISTICS
from siteloads.core.units import conversion_factor
from siteloads.formats.tables import TableOptions, match_columns, numeric_column, read_table
from siteloads.lifetime.estimators.weighted import WEIGHTS

ROLES = ("train", "test")
LABELS = ("case_id", "role", "condition_id", "state")
SEEDS = ("wind_seed", "wave_seed")


def read_cases(path: Path, settings: CampaignSettings, features: Sequence[str]) -> pd.DataFrame:
    """The case list. It needs `case_id` or `file`, and a column for each feature."""
    numeric = [*features, *FEATURES, *SEEDS, *WEIGHTS, "duration"]
    cases = _read(path, settings.read, settings.columns, [*numeric, "file"])
    if "case_id" not in cases:
        if "file" not in cases:
            raise InputError(
                f"{path} has no column 'case_id' with the name of each case's output file. "
                f"{suggestion('case_id', cases)} Rename it, or map it under `campaign.columns`."
            )
        cases.insert(0, "case_id", cases["file"])
    _require(cases, features, path, "campaign")
    return _labelled(_in_units(cases, _feature_units(numeric), path), path, features)


def read_load_table(
    workspace: Path, settings: TableSettings, features: Sequence[str], channels: Channels
) -> pd.DataFrame:
    """The load table and its test table as one, with DELs at 1 Hz."""
    units = _feature_units(features) | {
        f"{name}_{statistic}": channel.unit
        for name, channel in channels.root.items()
        for statistic in STATISTICS
    }
    findings, parts = Findings(), []
    for name, role in ((settings.path, None), (settings.test_path, "test")):
        if name is None:
            continue
        path = workspace / name
        table = _read(path, settings.read, settings.columns, list(units), strict=role is None)
        _require(table, [*features, *(f"{name}_del" for name in channels.root)], path, "table")
        if "case_id" not in table:
            prefix = f"{role}_row" if role else "row"
            table.insert(0, "case_id", [f"{prefix}{n}" for n in range(1, len(table) + 1)])
        table = _in_units(table.assign(role=role) if role else table, units, path)
        table = _labelled(table, path, features)
        findings.extend(Findings.of(table.attrs), prefix=f"{path.name}: ")
        parts.append(table[[name for name in (*LABELS, *units) if name in table]])

    loads = pd.concat(parts, ignore_index=True)
    for name, channel in channels.root.items():
        loads[f"{name}_del"] *= settings.del_frequency ** (1 / channel.m)
    exponents = listing((f"{name} {c.m:g}" for name, c in channels.root.items()), most=20)
    findings.notes.append(
        f"The table's DELs are taken as ranges at {settings.del_frequency:g} Hz, counted with "
        f"these exponents: {exponents}. A table cannot show that, so check it."
    )
    loads.attrs = {"duration": settings.duration, **findings.as_attrs()}
    return loads


def _feature_units(names: Sequence[str]) -> dict[str, str]:
    """The unit that each column must have; '' for one that may have any."""
    return {name: FEATURES[name].unit if name in FEATURES else "" for name in names}


def _read(
    path: Path,
    options: TableOptions,
    columns: Mapping[str, str],
    names: Sequence[str],
    strict: bool = True,
) -> pd.DataFrame:
    text = [columns.get(label, label) for label in (*LABELS, "file")]
    chosen = options.model_dump() | {"text_columns": (*options.text_columns, *text)}
    table = match_columns(read_table(path, **chosen), columns.values(), path)
    for name, theirs in columns.items():
        if name not in (*LABELS, *names):
            raise InputError(
                f"`columns` maps {name!r}, which the study does not read. Write the study's name "
                f"first, then the table's. {suggestion(name, [*LABELS, *names])}"
            )
        if strict and theirs not in table:
            raise InputError(
                f"{path} has no column {theirs!r} for {name}. {suggestion(theirs, table)}"
            )
    present = {name: theirs for name, theirs in columns.items() if theirs in table}
    attrs = table.attrs
    table = table.assign(**{name: table[theirs] for name, theirs in present.items()})
    table = table.drop(columns=list(set(present.values()) - present.keys()))
    for key in ("units", "not_numbers"):
        kept = {name: text for name, text in attrs[key].items() if name not in present}
        moved = {name: attrs[key][old] for name, old in present.items() if old in attrs[key]}
        table.attrs[key] = kept | moved
    return match_columns(table, [*LABELS, *names], path)


def _require(table: pd.DataFrame, names: Sequence[str], path: Path, section: str) -> None:
    for name in names:
        if name not in table:
            raise InputError(
                f"{path} has no column {name!r}. {suggestion(name, table)} Rename yours, or map "
                f"it as `{section}: {{columns: {{{name}: ...}}}}`."
            )


def _in_units(table: pd.DataFrame, units: Mapping[str, str], path: Path) -> pd.DataFrame:
    table, findings = table.copy(), Findings.of(table.attrs)
    for name in (name for name in units if name in table):
        table[name] = numeric_column(table, name, path)
        stated = table.attrs["units"].get(name)
        if not (stated and units[name]):
            continue
        try:
            factor = conversion_factor(stated, units[name])
        except InputError as error:
            raise InputError(f"{path}, column {name!r}: {error}") from None
        if factor != 1:
            table[name] *= factor
            findings.notes.append(f"{name} was converted from {stated} to {units[name]}.")
    table.attrs = findings.as_attrs()
    return table


def _labelled(table: pd.DataFrame, path: Path, features: Sequence[str]) -> pd.DataFrame:
    """With all of `LABELS`, checked. Rows with the same features are seeds of one condition."""
    if table.empty:
        raise InputError(f"{path} has no rows. Add the cases below its header.")
    table = table.reset_index(drop=True)
    table["case_id"] = names = table["case_id"].astype("str").str.strip()
    if (empty := np.flatnonzero(names.fillna("") == "")).size:
        raise InputError(f"{path}: data row {empty[0] + 1} has no case_id. Give it one.")
    if (repeated := names[names.duplicated()].unique()).size:
        raise InputError(
            f"{path}: the case_id {listing(map(repr, repeated))} is there more than once. Give "
            "each run a name of its own, and its seeds one `condition_id`."
        )
    for label, allowed in (("role", ROLES), ("state", STATES)):
        default = pd.Series(OPERATING if label == "state" else ROLES[0], index=table.index)
        table[label] = table.get(label, default).astype("str").str.strip().str.casefold()
        if (wrong := np.flatnonzero(~table[label].isin(allowed))).size:
            raise InputError(
                f"{path}: case {names[wrong[0]]!r} has the {label} {table[label][wrong[0]]!r}. "
                f"Write {' or '.join(allowed)}."
            )
    alike = [table[name] for name in (*features, "state")] if features else [names]
    first_alike = names.groupby(alike, dropna=False).transform("first")
    table["condition_id"] = table.get("condition_id", first_alike).astype("str").fillna(first_alike)
    return table
