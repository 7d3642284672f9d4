"""The parameters of a user's first study, as far as their files and flags tell them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from siteloads.campaign.channels import Channels
from siteloads.campaign.lines import channel_of
from siteloads.campaign.openfast_keys import with_our_columns
from siteloads.campaign.settings import CampaignSettings
from siteloads.campaign.sources import FileSource
from siteloads.core.errors import InputError, listing
from siteloads.core.quantities import CHANNELS, FEATURES
from siteloads.formats.runs import RUN_SUFFIXES
from siteloads.formats.runs.lookup import ChannelFinder
from siteloads.formats.runs.registry import open_run
from siteloads.formats.tables import open_table
from siteloads.workspace.names import site_names


@dataclass(frozen=True)
class Brought:
    """A load `table`, or a folder of `outputs` and its `cases`; and what else the user states."""

    table: Path | None
    outputs: Path | None
    cases: Path | None
    discard_before: float | None
    turbine: tuple[float, float, float] | None
    sites: tuple[Path, ...]
    turbulence_class: str | None


def first_study(brought: Brought) -> tuple[str, list[str]]:
    """The text of `parameters.yml`, and what the user has yet to state in it.

    Nothing is guessed: what is not known is there as a comment to fill in.
    """
    listed = brought.table or brought.cases or _case_list_in(brought.outputs)
    wanted = [*FEATURES, *(f"{name}_del" for name in CHANNELS)]
    own = open_table(listed).matched(wanted)
    table = own.rows if brought.table else with_our_columns(own, {}).rows
    features = [x for x in FEATURES if x in table and table[x].nunique(dropna=False) > 1]
    known: dict[str, Any] = {"features": features}
    if brought.outputs:
        known["campaign"] = {"cases": _place(listed), "outputs": _place(brought.outputs)}
        known["campaign"]["discard_before"] = brought.discard_before
        known["channels"] = _channels_in(brought.outputs)
    else:
        known["table"] = {"path": _place(listed)}
        known["channels"] = [name for name in CHANNELS if f"{name}_del" in table]
    if brought.turbine:
        known["turbine"] = dict(
            zip(("hub_height", "cut_in", "cut_out"), brought.turbine, strict=True)
        )
    stated = {"turbulence_class": brought.turbulence_class} if brought.turbulence_class else {}
    sites = site_names(brought.sites)
    known["sites"] = {name: {"records": _place(path), **stated} for name, path in sites.items()}
    examples = {
        "features": "[wind_speed, turbulence_intensity, hs, tp]",
        "channels": "{shaft_torque: {m: 4, unit: kN m}}",
        "turbine": "{hub_height: 90, cut_in: 3, cut_out: 25}",
        "sites": "{my_site: {records: path/to/hindcast.nc, turbulence_class: C}}",
    }
    open_points = {name: example for name, example in examples.items() if not known.get(name)}
    columns = " ".join(listing(table, most=40).split())
    lines = [
        "# A siteloads study. Names that are not the standard ones go under `columns`, as in",
        "# `columns: {wind_speed: URef}`, beside the path of their table.",
        f"# Its columns are {columns}.",
        "",
        yaml.safe_dump({name: x for name, x in known.items() if x}, sort_keys=False),
        *(f"# To fill in:\n# {name}: {example}\n" for name, example in open_points.items()),
    ]
    missing = list(open_points)
    if brought.outputs and brought.discard_before is None:
        missing.append("campaign.discard_before")
    return "\n".join(lines), missing


def _place(path: Path) -> str:
    """`${` would start an interpolation."""
    return path.resolve().as_posix().replace("${", "\\${")


def _case_list_in(folder: Path | None) -> Path:
    assert folder is not None
    found = sorted(path for path in folder.glob("*") if path.stem.lower() in ("cases", "case_list"))
    if len(found) != 1:
        raise InputError(f"{folder} has no one case list called cases.csv. Name it with --cases.")
    return found[0]


def _channels_in(folder: Path) -> list[str]:
    """The standard channels in the first OpenFAST file that can be read."""
    source = FileSource(Channels(list(CHANNELS)).root, CampaignSettings(), frozenset(CHANNELS))
    for suffix in RUN_SUFFIXES[:2]:
        for path in sorted(folder.rglob(f"*{suffix}"))[:5]:
            try:
                wanted = source.wanted(ChannelFinder(open_run(path, None, {})))
            except InputError:
                continue
            if wanted:
                return list(dict.fromkeys(map(channel_of, wanted)))
    return []
