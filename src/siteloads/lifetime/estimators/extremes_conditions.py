"""The conditions of the load case with extreme turbulence: DLC 1.3 of IEC 61400-1."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pydantic import Field, PositiveFloat, field_validator

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.findings import Findings
from siteloads.core.quantities import FEATURES
from siteloads.core.schema import Schema
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table
from siteloads.site import iec
from siteloads.site.distributions import describe, realise, variables_read

FIXED = ("wind_speed", "turbulence_intensity")
DEFAULTS = {
    "shear_exponent": iec.SHEAR_EXPONENT,
    "wave_misalignment": 0.0,
    "yaw_misalignment": 0.0,
    "wind_heading": 0.0,
}
BIN_WIDTH = 2.0  # m/s: records and runs in a bin around a wind speed count as at it


class ExtremesSettings(Schema):
    """Means of the 10-minute extremes under the extreme turbulence model (DLC 1.3).

    The load table needs `<channel>_max` and `<channel>_min`, and the features `wind_speed` and
    `turbulence_intensity`. The study's `surrogate` and `validation` settings apply.

    `floater_design` is made for normal turbulence, and holds class IB only near cut-out. With the
    upper bound `max(1.1 * class_a, 1.1 * (8.064 + 215.5 / wind_speed))` on `turbulence_intensity`
    it holds that class throughout.

    A warning follows a clear bias of over 5 % of a channel's largest extreme in the held-out runs
    within 15 % of the class's turbulence, fewer than 20 such runs, an R² below 0.8, or runs that
    do not last 10 minutes.
    """

    classes: tuple[iec.DesignClass, ...] = Field(default=("IB",), min_length=1)
    """The IEC classes."""
    wind_speeds: tuple[PositiveFloat, ...] = Field(default=tuple(range(4, 25)), min_length=1)
    """At the hub, in m/s."""
    assume: dict[str, float | str] = {}
    """Other features, as numbers or formulas. By default the shear exponent is 0.2, and
    misalignments and the heading are 0."""
    site: str | None = None
    """The site whose mean at each wind speed gives the features left; by default the first."""

    @field_validator("assume")
    @classmethod
    def _leaves_the_wind_alone(cls, assume: dict[str, float | str]) -> dict[str, float | str]:
        for name, formula in assume.items():
            if name in FIXED:
                raise ValueError(f"the load case fixes {name}. Set `classes` and `wind_speeds`")
            variables_read(formula)
        return assume


def features_from_site(features: Sequence[str], settings: ExtremesSettings) -> list[str]:
    """The features that neither the load case nor the user gives."""
    return [name for name in features if name not in (*FIXED, *DEFAULTS, *settings.assume)]


def extreme_conditions(
    features: Sequence[str], settings: ExtremesSettings, site: tuple[str, SiteConditions] | None
) -> Table:
    """One row for each `design_class` and wind speed. `site` is a name and its conditions."""
    if missing := [name for name in FIXED if name not in features]:
        raise InputError(
            f"The extreme turbulence model needs the features {listing(FIXED)}, and the study "
            f"lacks {listing(missing)}. Map your table's columns to those names."
        )
    for name in sorted(settings.assume.keys() - set(features)):
        raise InputError(
            f"`estimators.extremes.assume` names {name!r}, which is not a feature. "
            f"{suggestion(name, features)}"
        )
    speeds = np.unique(np.array(settings.wind_speeds, dtype=float))
    classes = list(dict.fromkeys(settings.classes))
    values = {
        "wind_speed": np.tile(speeds, len(classes)),
        "turbulence_intensity": np.concatenate(
            [iec.extreme_turbulence(speeds, name) for name in classes]
        ),
    }
    findings, rows = Findings(), len(speeds) * len(classes)
    for name in features_from_site(features, settings):
        if site is None:
            raise InputError(
                f"Nothing gives {name} for the extreme loads. State it as `estimators: {{extremes: "
                f"{{assume: {{{name}: ...}}}}}}`, or add a site and run the pipeline metocean."
            )
        values[name] = np.tile(_site_means(name, speeds, *site), len(classes))
        findings.notes.append(
            f"{name} is its mean at {site[0]}, within {BIN_WIDTH / 2:g} m/s of each wind speed."
        )
    unstated = [name for name in features if name in DEFAULTS and name not in settings.assume]
    for name, formula in ({name: DEFAULTS[name] for name in unstated} | settings.assume).items():
        for read in sorted(variables_read(formula) - values.keys()):
            raise InputError(
                f"`estimators.extremes.assume.{name}` reads {read!r}, which has no value before "
                f"it. {suggestion(read, values)}"
            )
        values[name] = realise(name, formula, values, np.zeros(rows))
        findings.notes.append(f"{name} is assumed to be {describe(formula)}.")
    table = pd.DataFrame({"design_class": np.repeat(classes, len(speeds))})
    return Table(table.assign(**{name: values[name] for name in features}), findings=findings)


def _site_means(name: str, speeds: Floats, site: str, conditions: SiteConditions) -> Floats:
    rows = conditions.rows
    distance = np.abs(rows["wind_speed"].to_numpy() - speeds[:, None])
    weight = (distance <= BIN_WIDTH / 2) * conditions.weight
    if (empty := weight.sum(axis=1) == 0).any():
        unit = f" in {FEATURES[name].unit}" if name in FEATURES else ""
        raise InputError(
            f"The site {site!r} has no record near {listing(f'{u:g}' for u in speeds[empty])} m/s, "
            f"so it gives no {name} there. State {name}{unit} under `estimators.extremes.assume`, "
            "or leave those out of `wind_speeds`."
        )
    return weight @ rows[name].to_numpy() / weight.sum(axis=1)
