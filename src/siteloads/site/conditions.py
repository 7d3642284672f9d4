"""A site's conditions: the features at hub height, the turbine's state, and a weight per row."""

import zlib
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import FEATURES, IDLING, OPERATING
from siteloads.core.sampling import unit_points
from siteloads.core.weights import life_shares
from siteloads.site import iec
from siteloads.site.distributions import Distribution
from siteloads.site.settings import ClimateSettings
from siteloads.site.variables import SiteVariables
from siteloads.site.wind_profile import hub_wind
from siteloads.turbine.facts import TurbineFacts

SAMPLE_POINTS = 2**15  # for a site given as distributions; resolves shares of time down to 3e-5
MOST_RANDOM_VARIABLES = 32


def from_records(
    records: pd.DataFrame,
    features: Sequence[str],
    settings: ClimateSettings,
    turbine: TurbineFacts,
) -> pd.DataFrame:
    """Conditions from the records of `read_metocean`: one row for each usable record."""
    findings = Findings.of(records.attrs)
    source = records.assign(**hub_wind(records, turbine.hub_height, settings, findings))

    def draw(name: str) -> Floats:
        generator = np.random.default_rng([settings.seed, zlib.crc32(name.encode())])
        return generator.uniform(1e-12, 1.0, len(source))

    table = _usable_rows(source, features, settings, turbine, draw, findings)
    weights = life_shares(pd.DatetimeIndex(table.index), findings)
    return _finish(table, weights, turbine, findings)


def from_distributions(
    features: Sequence[str], settings: ClimateSettings, turbine: TurbineFacts
) -> pd.DataFrame:
    """Conditions from `settings.assume` alone, as Sobol points through the chain of quantiles."""
    findings = Findings(
        [f"The site is {SAMPLE_POINTS:,} Sobol points of its stated distributions."]
    )
    source = pd.DataFrame(index=pd.RangeIndex(SAMPLE_POINTS))
    draw = _sobol_columns(SAMPLE_POINTS, settings.seed)
    table = _usable_rows(source, features, settings, turbine, draw, findings)
    return _finish(table, np.ones(len(table)), turbine, findings)


def of_design_class(design_class: str, settings: ClimateSettings) -> ClimateSettings:
    """The settings with an IEC class's Rayleigh wind and turbulence, and its shear by default."""
    mean_speed, turbulence = iec.split_class(design_class)
    rayleigh = Distribution(
        distribution="weibull", scale=round(2 * mean_speed / np.sqrt(np.pi), 6), shape=2.0
    )
    stated = settings.assume.keys() | settings.model_dump(exclude_none=True).keys()
    if clash := stated & {"wind_speed", "turbulence_intensity", "turbulence_class"}:
        raise InputError(
            f"Class {design_class} fixes {listing(sorted(clash))}. Remove one of them."
        )
    update = {"assume": {"wind_speed": rayleigh, **settings.assume}, "turbulence_class": turbulence}
    if "shear_exponent" not in stated:
        update["shear_exponent"] = iec.SHEAR_EXPONENT  # type: ignore[assignment]
    return settings.model_copy(update=update)


def from_scatter(
    cells: pd.DataFrame,
    features: Sequence[str],
    settings: ClimateSettings,
    turbine: TurbineFacts,
) -> pd.DataFrame:
    """Conditions from a scatter table, with the same number of Sobol points in every cell.

    `cells` has `weight`, and `<variable>_min` and `<variable>_max` for each of its variables.
    """
    findings = Findings.of(cells.attrs)
    cells = cells[cells["weight"] > 0]
    per_cell = 2 ** max(4, int(np.log2(SAMPLE_POINTS / len(cells))))
    rows = cells.iloc[np.repeat(np.arange(len(cells)), per_cell)].reset_index(drop=True)
    draw = _sobol_columns(len(rows), settings.seed)
    source = pd.DataFrame(index=rows.index)
    for name in (column.removesuffix("_min") for column in rows if column.endswith("_min")):
        low, high = rows[f"{name}_min"], rows[f"{name}_max"]
        source[name] = low + draw(name) * (high - low)
    if "wind_speed" in source and settings.wind_height is None:
        findings.notes.append("The scatter table's wind speed is taken to be at hub height.")
    else:
        source = source.assign(**hub_wind(source, turbine.hub_height, settings, findings))
    findings.notes.append(
        f"Each of the scatter table's {len(cells):,} occupied cells is {per_cell} Sobol points, "
        "spread evenly over the cell."
    )
    table = _usable_rows(source, features, settings, turbine, draw, findings)
    return _finish(table, rows["weight"].to_numpy()[table.index], turbine, findings)


def _sobol_columns(rows: int, seed: int) -> Callable[[str], Floats]:
    """Give each name a dimension of its own, the best ones to the first that ask."""
    points = unit_points("sobol", rows, MOST_RANDOM_VARIABLES, seed).clip(1e-12, 1 - 1e-12)
    dimensions: dict[str, int] = {}

    def draw(name: str) -> Floats:
        if (dimension := dimensions.setdefault(name, len(dimensions))) >= MOST_RANDOM_VARIABLES:
            raise InputError(f"A site can state at most {MOST_RANDOM_VARIABLES} variables.")
        return points[:, dimension]

    return draw


def _usable_rows(
    source: pd.DataFrame,
    features: Sequence[str],
    settings: ClimateSettings,
    turbine: TurbineFacts,
    draw: Callable[[str], Floats],
    findings: Findings,
) -> pd.DataFrame:
    variables = SiteVariables(source, settings, turbine, draw, findings)
    needed = list(dict.fromkeys(["wind_speed", *features]))
    table = pd.DataFrame({name: variables.require(name) for name in needed}, index=source.index)
    if not np.isnan(direction := variables.get("wind_direction")).all():
        table["wind_direction"] = direction % 360.0
    variables.report_unused()

    missing = table[needed].isna()
    unusable = missing.any(axis=1).to_numpy()
    if unusable.any():
        counts = listing(f"{name} in {count:,}" for name, count in missing.sum().items() if count)
        if unusable.all():
            raise InputError(
                f"No record has every feature. Missing are {counts}. Check that the sources "
                "overlap in time, or state the missing ones under `assume`."
            )
        text = (
            f"{unusable.sum():,} of {len(table):,} records ({percent(unusable.mean())}) lack a "
            f"feature and count as gaps. Missing are {counts}."
        )
        (findings.warnings if unusable.mean() > 0.25 else findings.notes).append(text)
    return table[~unusable]


def _finish(
    table: pd.DataFrame, weights: Floats, turbine: TurbineFacts, findings: Findings
) -> pd.DataFrame:
    operating = table["wind_speed"].between(turbine.cut_in, turbine.cut_out)
    conditions = table.assign(
        state=np.where(operating, OPERATING, IDLING), weight=weights / weights.sum()
    )
    units = {name: FEATURES[name].unit for name in table if name in FEATURES}
    conditions.attrs = {"units": units, **findings.as_attrs()}
    return conditions
