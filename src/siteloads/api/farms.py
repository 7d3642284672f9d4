"""The farms that `assess` is given, and what its result keeps of them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import Field, model_validator

from siteloads.api.plants import FarmFile
from siteloads.core.errors import InputError, suggestion
from siteloads.core.findings import Findings
from siteloads.core.schema import Schema
from siteloads.core.site_conditions import SiteConditions
from siteloads.lifetime.farm.results import FarmTables
from siteloads.lifetime.farm.wind import inflows
from siteloads.site.farm.inflow import Inflow
from siteloads.site.farm.layout import Farm
from siteloads.site.farm.wakes import DEFAULT_WAKE_MODEL, WAKE_MODELS, WakeModel
from siteloads.surrogates.model import Surrogate


class FarmSettings(Schema):
    """A study's farm. It needs the extra `farm`.

    For one layout, state `path` and the other keys of a layout right here. For several, those
    stated here hold for each of the `layouts` that does not state its own.
    """

    wake_model: WakeModel = DEFAULT_WAKE_MODEL
    """Of the wind speeds. `niayifar` has Gaussian wakes that need no constant for the site.
    `jensen` has top-hat wakes with k = 0.04, to compare with older studies. `turbopark` is for long
    wakes, as between farms."""
    layouts: dict[str, FarmFile] = Field(min_length=1)
    """Several by name, each a path or its keys. It is not needed beside a `path`. One that has a
    site's name stands at that site alone."""

    @model_validator(mode="before")
    @classmethod
    def _name_unknown_keys(cls, data: Any) -> Any:
        """The other keys are every layout's, and `FarmFile` names the unknown ones."""
        if not isinstance(data, Mapping):
            return {"layouts": {"": {"path": data}}} if isinstance(data, str) else data
        own = {key: value for key, value in data.items() if key in cls.model_fields}
        common = {key: value for key, value in data.items() if key not in own}
        if isinstance(layouts := own.get("layouts", {"": {}}), Mapping):
            stated = {name: {"path": x} if isinstance(x, str) else x for name, x in layouts.items()}
            own["layouts"] = {
                n: common | x if isinstance(x, dict) else x for n, x in stated.items()
            }
        return own

    def read(self, folder: Path) -> dict[str, Farm]:
        """The layouts by name, of which a lone one is ''. Relative paths start at `folder`."""
        return {name: one.read(folder) for name, one in self.layouts.items()}


def layouts_of(farm: object, wake_model: WakeModel | None) -> tuple[dict[str, Farm], WakeModel]:
    """The layouts by name, of which a lone one is '', and their wake model."""
    if farm is None and wake_model is not None:
        raise InputError("`wake_model` has no effect without a `farm`. Give one, or leave it out.")
    if wake_model is not None and not (isinstance(wake_model, str) and wake_model in WAKE_MODELS):
        raise InputError(
            f"There is no wake model {wake_model!r}. {suggestion(wake_model, WAKE_MODELS)}"
        )
    chosen = wake_model or DEFAULT_WAKE_MODEL
    if farm is None or isinstance(farm, Farm):
        return {"": farm} if farm else {}, chosen
    pairs = farm.items() if isinstance(farm, Mapping) else ()
    if not pairs or not all(isinstance(n, str) and n and isinstance(x, Farm) for n, x in pairs):
        raise InputError(
            "Give `farm` a Farm, as `read_farm(path)` does, or several by name, as in "
            "{'tight': one, 'wide': other}."
        )
    return dict(pairs), chosen


def farm_parts(layouts: Mapping[str, Farm], wake_model: WakeModel) -> list[object]:
    """All of the farms that a result depends on, for its fingerprint."""
    return [wake_model, *([name, one.as_json()] for name, one in layouts.items())]


@dataclass(frozen=True, eq=False)
class AssessedFarms:
    """A result's further tables, and what is needed to give a turbine's conditions again."""

    tables: FarmTables
    model: Surrogate
    sites: Mapping[str, SiteConditions]
    layouts: Mapping[str, Farm]
    wake_model: WakeModel
    _last: dict[tuple[str, str], tuple[list[Inflow], Findings]] = field(default_factory=dict)

    def conditions(self, turbine: str, site: str | None, layout: str | None) -> SiteConditions:
        rows = self.tables.turbines.rows
        site = _chosen("site", site, rows["site"].unique().tolist())
        there = rows.loc[rows["site"] == site, "layout"] if "layout" in rows else [""]
        layout = _chosen("layout", layout, dict.fromkeys(there))
        farm = self.layouts[layout]
        at = farm.names.index(_chosen("turbine", turbine, farm.names))
        if (site, layout) not in self._last:
            said = Findings()
            winds = inflows(self.model, self.sites[site], farm, self.wake_model, said)
            self._last.clear()
            self._last[site, layout] = winds, said
        winds, said = self._last[site, layout]
        waked = winds[at].conditions_at(at)
        findings = waked.findings.copy()
        findings.extend(said)
        return replace(waked, findings=findings)


def _chosen(kind: str, name: str | None, known: Collection[str]) -> str:
    if name is None and len(known) == 1:
        return next(iter(known))
    if name is None or name not in known:
        said = f"Say which {kind}." if name is None else f"There is no {kind} {name!r}."
        raise InputError(f"{said} {suggestion(name, known)}")
    return name
