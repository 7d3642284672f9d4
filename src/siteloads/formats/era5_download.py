"""Hourly ERA5 wind and waves for a site, from the Copernicus Climate Data Store.

Install the extra `download`, and accept the licence of "ERA5 hourly data on single levels". Put the
`url` and the `key` of your profile under `cds` in `conf/local/credentials.yml`.

A site with `era5_years`, a `latitude` and a `longitude` then gets wind at 10 and 100 m, Hs, Tp and
wave direction, for 1.5 by 1.5 degrees around it. Each request covers a year or less, and waits in
the store's queue. Finished pieces are kept in `data/01_raw/era5`, so after an interruption, run
again. The last months of the running year are preliminary: delete their files later to get the
final ones.

The download is tested through cdsapi against a mock of the store, not against the store itself.
"""

import math
import re
from calendar import monthrange
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, datetime, timedelta
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from siteloads.core.errors import InputError
from siteloads.formats.metocean.variables import Position

DATASET = "reanalysis-era5-single-levels"  # the single-point product may lack the peak period
VARIABLES = (
    *("10m_u_component_of_wind", "10m_v_component_of_wind"),
    *("100m_u_component_of_wind", "100m_v_component_of_wind"),
    "significant_height_of_combined_wind_waves_and_swell",
    *("peak_wave_period", "mean_wave_direction"),
)
FIRST_YEAR = 1940
DELAY = timedelta(days=7)
"""Until a day's records are published."""
TRIES = 4
LONGEST_WAIT_SECONDS = 15.0
"""Between two tries, and between two looks at a request in the queue."""

# The store's limit on a request changes, so pieces shrink until it takes one.
_MONTHS_IN_A_PIECE = (12, 6, 3, 2, 1)
_WAVE_GRID_DEGREES = 0.5
_TOO_LARGE = re.compile("too large|cost limit", re.IGNORECASE)
_CREDENTIALS = (
    "Put the `url` and the `key` from your profile at the Climate Data Store in "
    "conf/local/credentials.yml, under `cds`."
)


class _Piece(NamedTuple):
    year: int
    months: range

    def __str__(self) -> str:
        return f"{self.year}_{self.months[0]:02}-{self.months[-1]:02}"


class _TooLargeError(InputError):
    """The store would take a smaller request."""


def download_era5(
    latitude: float,
    longitude: float,
    years: Iterable[int],
    folder: str | Path,
    credentials: Mapping[str, Any] | None,
    progress: Callable[[float], None] | None = None,
) -> list[Path]:
    """Fetch the months of `years` that `folder` lacks, and return the files of all of them.

    `credentials` has the store's `url` and the user's `key`, and is not needed once everything is
    there. `progress` is called with the share that is done. After an interruption, the same call
    keeps the finished pieces and takes up the request that was in the store's queue.
    """
    site = Position.checked(latitude, longitude)
    wanted = _published_months(years)
    area, folder = _area(site), Path(folder)
    stem = "era5_" + str(Position(area[2], area[1])).replace(" ", "")
    sizes = list(_MONTHS_IN_A_PIECE)
    store = None
    while True:
        held = _held_months(folder, stem)
        missing = [month for month in wanted if month not in held]
        if progress:
            progress(1 - len(missing) / len(wanted))
        if not missing:
            return list(dict.fromkeys(held[month] for month in wanted))
        store = store or _Store(credentials)
        piece = _next_piece(missing, sizes[0])
        try:
            _download(store, piece, area, site, folder / f"{stem}_{piece}.zip")
        except _TooLargeError:
            if not (sizes := [size for size in sizes if size < len(piece.months)]):
                raise


def _published_months(years: Iterable[int]) -> list[tuple[int, int]]:
    newest = datetime.now(UTC) - DELAY
    months = set()
    for year in years:
        known = isinstance(year, Integral) and year >= FIRST_YEAR
        if not known or (year, 1) >= (newest.year, newest.month):
            raise InputError(
                f"ERA5 has no whole month of the year {year!r}. Choose years from {FIRST_YEAR} to "
                f"{newest.year - (newest.month == 1)}."
            )
        months |= {(int(year), month) for month in range(1, 13)}
    if not months:
        raise InputError("No year is given for the ERA5 download. Give at least one.")
    return sorted(month for month in months if month < (newest.year, newest.month))


def _area(site: Position) -> list[float]:
    """North, west, south and east of 4 x 4 wave cells, so that a coastal site has one at sea."""
    step = _WAVE_GRID_DEGREES
    south = step * (math.floor(site.latitude / step) - 1)
    west = step * (math.floor(((site.longitude + 180) % 360 - 180) / step) - 1)
    return [min(south + 3 * step, 90.0), west, max(south, -90.0), west + 3 * step]


def _held_months(folder: Path, stem: str) -> dict[tuple[int, int], Path]:
    held: dict[tuple[int, int], Path] = {}
    for path in sorted(folder.glob(f"{stem}_*.zip")):
        if found := re.fullmatch(r"_(\d{4})_(\d\d)-(\d\d)", path.stem.removeprefix(stem)):
            year, first, last = map(int, found.groups())
            held |= {(year, month): path for month in range(first, last + 1)}
    return held


def _next_piece(missing: list[tuple[int, int]], most_months: int) -> _Piece:
    year, first = missing[0]
    count = 1
    while count < most_months and (year, first + count) in missing:
        count += 1
    return _Piece(year, range(first, first + count))


def _download(store: "_Store", piece: _Piece, area: list[float], site: Position, to: Path) -> None:
    """A file gets its name only once it has been read and found whole."""
    from siteloads.formats.metocean import read_metocean

    request = {
        "product_type": ["reanalysis"],
        "variable": list(VARIABLES),
        "year": [str(piece.year)],
        "month": [f"{month:02}" for month in piece.months],
        "day": [f"{day:02}" for day in range(1, 32)],
        "time": [f"{hour:02}:00" for hour in range(24)],
        "area": area,
        "data_format": "netcdf",
        "download_format": "zip",
    }
    unfinished, ticket = to.with_suffix(".part"), to.with_name(f".{to.stem}.request")
    try:
        to.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{to.parent} cannot be made: {error.strerror}. Choose another.") from None
    try:
        store.fetch(request, ticket, unfinished)
        ticket.unlink()
        records = read_metocean(unfinished, *site, max_distance_km=200.0)
        hours = 24 * sum(monthrange(piece.year, month)[1] for month in piece.months)
        if len(records) != hours:
            raise InputError(
                f"The Climate Data Store sent {len(records):,} of the {hours:,} hours for "
                f"{to.name}. Run again later: the finished pieces are kept."
            )
        unfinished.replace(to)
    finally:
        unfinished.unlink(missing_ok=True)


class _Store:
    """The Climate Data Store through cdsapi, with its refusals as messages."""

    def __init__(self, credentials: Mapping[str, Any] | None) -> None:
        given = credentials if isinstance(credentials, Mapping) else {}
        self._url = str(given.get("url") or "").strip().rstrip("/")
        self._key = str(given.get("key") or "").strip()
        # With either missing, cdsapi would fall back on its own settings and their address.
        if not re.match(r"https?://", self._url) or not re.fullmatch(r"[!-~]+", self._key):
            raise InputError(f"The ERA5 download has no valid credentials. {_CREDENTIALS}")
        if ":" in self._key:
            raise InputError(
                f"The key has the form UID:KEY of the store's old site. {_CREDENTIALS}"
            )
        try:
            import cdsapi
        except ImportError:
            raise InputError(
                "The ERA5 download needs an extra: pip install 'siteloads[download]'."
            ) from None
        self._cdsapi = cdsapi.Client(
            url=self._url,
            key=self._key,
            quiet=True,
            progress=False,
            retry_max=TRIES,
            sleep_max=LONGEST_WAIT_SECONDS,
            wait_until_complete=False,
        )

    def fetch(self, request: dict[str, Any], ticket: Path, target: Path) -> None:
        """`ticket` keeps the request's number for as long as the store may still serve it."""
        from ecmwf.datastores.processing import DownloadError, LinkError, ProcessingFailedError
        from requests import RequestException

        try:
            job = self._earlier_job(ticket)
            if job is None:
                job = self._cdsapi.retrieve(DATASET, request)
                ticket.write_text(job.request_id, encoding="utf-8")
            job.download(str(target))
        except (RequestException, ProcessingFailedError, DownloadError, LinkError) as error:
            status = getattr(getattr(error, "response", None), "status_code", 0)
            if 400 <= status < 500 or isinstance(error, DownloadError | ProcessingFailedError):
                ticket.unlink(missing_ok=True)
            raise self._explained(error, status) from None

    def _earlier_job(self, ticket: Path) -> Any:
        from requests import HTTPError

        number = ticket.read_text(encoding="utf-8", errors="replace") if ticket.exists() else ""
        if not re.fullmatch(r"[\w-]+", number):
            return None
        try:
            job = self._cdsapi.client.get_remote(number)
            return job if job.status in ("accepted", "running", "successful") else None
        except HTTPError as error:
            if error.response is not None and error.response.status_code in (403, 404, 410):
                return None  # it has expired, or is another user's
            raise

    def _explained(self, error: Exception, status: int) -> InputError:
        said = " ".join(str(error).replace(self._key, "...").split())[:600]
        remedy = "Run again later: the finished pieces are kept."
        if "licence" in said.casefold():
            remedy = f"Accept the licence on the store's page of {DATASET}, then run again."
        elif status in (401, 404):
            remedy = _CREDENTIALS
        kind = _TooLargeError if _TOO_LARGE.search(said) else InputError
        return kind(f"The ERA5 download from {self._url} failed: {said.rstrip('.')}. {remedy}")
