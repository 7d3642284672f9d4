"""From what is known of a site to its conditions at the hub."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import pandas as pd

from siteloads.api.site_settings import Site
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.frames import frame_of, in_known_units, records_of, table_of
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table
from siteloads.formats.farms.kinds import kind_of, read_wind_climate
from siteloads.formats.scada import read_scada
from siteloads.site import conditions
from siteloads.site.scada import from_scada, joined
from siteloads.site.wind_climate import from_wind_climate
from siteloads.turbine.facts import TurbineFacts

FilePath = str | PathLike[str]


def site_conditions(
    records: FilePath | Sequence[FilePath] | pd.DataFrame | None = None,
    hub_height: float | None = None,
    cut_in: float | None = None,
    cut_out: float | None = None,
    turbulence_class: str | None = None,
    *,
    features: Sequence[str] | None = None,
    **stated: Any,
) -> pd.DataFrame:
    """Turn a site's records or climate into its conditions at the hub.

    Wind goes to the hub by the power law, and measured turbulence keeps its standard deviation. The
    turbine operates from cut-in to cut-out, and idles otherwise. A record weighs by the time that
    it covers, and each calendar month is scaled to its days, so a second winter does not make a
    site harsher. A part of the result, such as `site.loc["2000":]`, is weighed anew.

    Args:
        records: Files, folders or patterns; what `read_metocean` gave; or your own DataFrame, which
            is read as a file is. A file of IEC 61400-15-1 or windIO is a wind climate, and has no
            waves: state those under `assume`. Leave it out for a site that is a `scatter` table,
            `distributions`, an `iec_class` or `synthetic`.
        hub_height: In m. It is required, as are the next two.
        cut_in: The wind speed from which the turbine operates, in m/s.
        cut_out: The wind speed above which it idles, in m/s.
        turbulence_class: `A+`, `A`, `B` or `C`, for records that have no measured turbulence.
        features: Those to work out. By default all that the source can give; one that a record
            lacks is then NaN, and the record counts as a gap for a surrogate that needs it.
        **stated: The other keys of a study's site, such as `latitude`, `wind_height`, `assume` and
            `scada`, whose `records` may be a DataFrame too.

    Returns:
        A row for each record or point, with the features in their standard units, the turbine's
        `state`, and the `weight` that the row has in a life. Where each turbine of a wind climate
        has its own conditions, the column `turbine` says whose a row is. Its `attrs` have the
        `notes` and `warnings`, and the `origins` of the variables that a design is checked against.

    Examples:
        >>> site = siteloads.site_conditions(
        ...     "synthetic_hindcast.csv", hub_height=90, cut_in=4, cut_out=25, turbulence_class="C"
        ... )
        >>> print(site["weight"].sum().round(6))
        1.0
        >>> class_ib = siteloads.site_conditions(None, 90, 4, 25, iec_class="IB")
        >>> print((class_ib["wind_speed"] @ class_ib["weight"]).round(1))  # V_ave
        10.0
    """
    facts = {"hub_height": hub_height, "cut_in": cut_in, "cut_out": cut_out}
    given = {name: value for name, value in facts.items() if value is not None}
    turbine = TurbineFacts.parse(given, "the arguments")
    stated["turbulence_class"] = turbulence_class
    if isinstance(stated.get("scatter"), PathLike):
        stated["scatter"] = fspath(stated["scatter"])

    scada = stated["scada"].get("records") if isinstance(stated.get("scada"), dict) else None
    if scada is not None:
        stated["scada"] = stated["scada"] | {"records": _named(scada)}
    if records is not None:
        stated["records"] = _named(records)
    site = Site.parse(stated, "the arguments")
    weather = site.model_copy(update={"scada": None})
    if isinstance(records, pd.DataFrame):
        source: Table | None = _read_frame(records, weather)
    else:
        source = read_source(weather, Path())
    if own := site.scada:

        def read(path: Any) -> Table:
            return read_scada(own.model_copy(update={"records": path}), Path())

        table = _as_a_file(scada, read) if isinstance(scada, pd.DataFrame) else read(own.records)
        source = joined(source, table)
    return frame_of(conditions_of(site, source, features, turbine))


def read_source(
    site: Site, workspace: Path, credentials: dict[str, Any] | None = None
) -> Table | None:
    """The site's records, wind climate or scatter table. Relative paths start at `workspace`."""
    if site.scada:
        weather = read_source(site.model_copy(update={"scada": None}), workspace, credentials)
        return joined(weather, read_scada(site.scada, workspace))
    paths = [workspace / name for name in site.files]
    if site.records and (climates := [path for path in paths if kind_of(path)]):
        if len(paths) > 1 or site.read != type(site.read)():
            raise InputError(
                f"{climates[0]} is a wind climate, which has no times to join records on and no "
                "options under `read`. Give it alone, and state the waves under `assume`."
            )
        return read_wind_climate(paths[0], site.location)
    if site.location is not None:
        raise InputError("`location` is for a file of IEC 61400-15-1 or windIO. Remove it.")
    if site.synthetic:
        from siteloads.formats.synthetic_climates import read_climate
        from siteloads.site.synthetic import synthetic_records

        climate = read_climate(site.synthetic.climate)
        records = synthetic_records(climate, site.synthetic.years, site.seed)
        if not site.synthetic.shear:
            records = records.drop(columns="shear_exponent", errors="ignore")
        return table_of(records)
    if site.scatter:
        from siteloads.formats.scatter import open_scatter

        return open_scatter(paths[0])
    if site.era5_years:
        paths = _download(site, workspace / "data" / "01_raw" / "era5", credentials or {})
    if not paths:
        return None
    from siteloads.formats.metocean.reader import open_metocean

    return open_metocean(paths, site.latitude, site.longitude, site.read)


def conditions_of(
    site: Site,
    source: Table | None,
    features: Sequence[str] | None,
    turbine: TurbineFacts,
    what: str = "the site",
) -> SiteConditions:
    """From what `read_source` gave. The site's own hub height and depth outrank the turbine's."""
    own = site.model_dump(include={"hub_height", "water_depth"}, exclude_none=True)
    here = TurbineFacts(**turbine.facts | own)
    if source is not None:
        make = conditions.from_scatter if site.scatter else conditions.from_records
        make = from_wind_climate if site.records and "wind_speed_min" in source.rows else make
        make = from_scada if site.scada else make
        made = make(source, features, site, here, what)
    else:
        stated = site.model_copy(update={"assume": (site.distributions or {}) | site.assume})
        settings = conditions.of_design_class(site.iec_class, stated) if site.iec_class else stated
        made = conditions.from_distributions(features, settings, here, what)
    origins = made.about["origins"]
    if site.synthetic:
        origins = {name: "default" if x == "records" else x for name, x in origins.items()}
    if site.iec_class:
        own_shear = site.shear_exponent is not None or "shear_exponent" in site.assume
        origins |= {"wind_speed": "class"} | ({} if own_shear else {"shear_exponent": "default"})
    about = {"seed": site.seed, "origins": origins, "from": _source_in_words(site)}
    return replace(made, about=made.about | about)


def _source_in_words(site: Site) -> str:
    files = [*site.files, *([site.scada.records] if site.scada else [])]
    if names := [Path(x).name for one in files for x in ([one] if isinstance(one, str) else one)]:
        return f"From {listing(names, most=4)}"
    if site.synthetic:
        return f"From the synthetic climate {site.synthetic.climate}"
    if site.era5_years:
        return f"From ERA5 at latitude {site.latitude:g} and longitude {site.longitude:g}"
    return f"From IEC class {site.iec_class}" if site.iec_class else "From stated distributions"


def _read_frame(frame: pd.DataFrame, site: Site) -> Table:
    """A user's own frame is read as a file is, so that its names, units and markers are too."""
    if records := records_of(frame):
        if site.latitude is not None or site.read != type(site.read)():
            raise InputError("The records are already read. Give those options to read_metocean.")
        return records
    return _as_a_file(frame, lambda x: read_source(site.model_copy(update={"records": x}), Path()))


def _named(records: Any) -> str | list[Any]:
    """As a study's parameters have them."""
    if isinstance(records, pd.DataFrame):
        return "a DataFrame"
    paths = records if isinstance(records, list | tuple) else [records]
    return [fspath(one) if isinstance(one, PathLike) else one for one in paths]


def _as_a_file(frame: pd.DataFrame, read: Callable[[str], Table | None]) -> Table:
    if frame.columns.has_duplicates:
        twice = listing(frame.columns[frame.columns.duplicated()])
        raise InputError(f"The records have more than one column {twice}. Keep one.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "records.parquet"

        def named(text: object) -> str:
            return str(text).replace(str(path), "the DataFrame").replace(path.name, "the DataFrame")

        try:
            in_known_units(frame).rename(columns=str).to_parquet(path)
            records = read(str(path))
        except (TypeError, ValueError) as error:
            raise InputError(named(error)) from None
    assert records
    said = (
        list(map(named, texts)) for texts in (records.findings.notes, records.findings.warnings)
    )
    return replace(records, findings=Findings(*said))


def _download(site: Site, folder: Path, credentials: dict[str, Any]) -> list[Path]:
    from siteloads.formats.console import progress
    from siteloads.formats.era5_download import download_era5

    assert site.era5_years and site.latitude is not None and site.longitude is not None
    years = range(site.era5_years[0], site.era5_years[1] + 1)
    with progress("Downloading ERA5") as advance:
        return download_era5(site.latitude, site.longitude, years, folder, credentials, advance)
