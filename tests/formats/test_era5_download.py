"""The download through the real cdsapi, against a mock of the store on 127.0.0.1."""

import sys
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from siteloads.core.errors import InputError
from siteloads.formats import era5_download
from siteloads.formats.era5_download import download_era5
from siteloads.formats.metocean import read_metocean
from tests.formats.cds_mock import MockStore, weather

pytest.importorskip("cdsapi")

SITE = (56.1, -1.3)


@pytest.fixture
def store(monkeypatch):
    monkeypatch.setattr(era5_download, "LONGEST_WAIT_SECONDS", 0.01)
    with MockStore() as running:
        yield running


def test_the_files_hold_every_hour_that_the_store_has(store, tmp_path):
    store.polls_in_queue, shares = 1, []
    files = download_era5(*SITE, [2004], tmp_path / "new", store.credentials, shares.append)
    records = read_metocean(files, *SITE)
    served = weather(pd.date_range("2004-01-01", "2004-12-31 23:00", freq="h"))
    assert len(records) == 366 * 24
    # The store sends single precision.
    np.testing.assert_allclose(
        records["wind_speed_100m"], np.hypot(served["u100"], served["v100"]), rtol=1e-6
    )
    np.testing.assert_allclose(records["tp"], served["pp1d"], rtol=1e-6)
    assert records.attrs["warnings"] == []
    assert shares == [0, 1]
    assert store.requests[0]["area"] == [57.0, -2.0, 55.5, -0.5]
    assert sorted((tmp_path / "new").iterdir()) == files


def test_pieces_shrink_until_the_store_takes_them(store, tmp_path):
    store.most_fields = 7 * 24 * 92
    files = download_era5(*SITE, [2001], tmp_path, store.credentials)
    assert [len(request["month"]) for request in store.requests] == [3, 3, 3, 3]
    assert len(read_metocean(files, *SITE)) == 365 * 24


def test_a_store_that_takes_not_even_a_month_is_quoted(store, tmp_path):
    store.most_fields = 10
    with pytest.raises(InputError, match="too large"):
        download_era5(*SITE, [2001], tmp_path, store.credentials)


def test_a_second_run_asks_only_for_what_failed_and_a_third_needs_no_store(store, tmp_path):
    store.failing_years = {2002}
    with pytest.raises(InputError, match=r"MARS returned no data.*finished pieces are kept"):
        download_era5(*SITE, [2001, 2002], tmp_path, store.credentials)
    store.failing_years = set()
    files = download_era5(*SITE, [2001, 2002], tmp_path, store.credentials)
    assert [request["year"] for request in store.requests] == [["2001"], ["2002"], ["2002"]]
    assert download_era5(*SITE, [2001, 2002], tmp_path, None) == files
    assert download_era5(*SITE, [2002], tmp_path, None) == files[1:]


@pytest.mark.parametrize(("expires", "requests"), [(False, 1), (True, 2)])
def test_a_request_in_the_queue_is_taken_up_unless_it_expired(store, tmp_path, expires, requests):
    store.outages = era5_download.TRIES
    with pytest.raises(InputError, match="503"):
        download_era5(*SITE, [2001], tmp_path, store.credentials)
    if expires:
        store.jobs.clear()
    assert len(download_era5(*SITE, [2001], tmp_path, store.credentials)) == 1
    assert len(store.requests) == requests


def test_a_short_outage_is_waited_out(store, tmp_path):
    store.outages = era5_download.TRIES - 1
    assert len(download_era5(*SITE, [2001], tmp_path, store.credentials)) == 1


def test_another_site_does_not_get_these_files(store, tmp_path):
    first = download_era5(*SITE, [2001], tmp_path, store.credentials)
    second = download_era5(-56.1, 358.7, [2001], tmp_path, store.credentials)
    assert first != second
    assert store.requests[1]["area"] == [-55.5, -2.0, -57.0, -0.5]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"licence_accepted": False}, "Accept the licence"),
        ({"bytes_left_out": 100}, "downloaded .* out of"),
        ({"hours_left_out": 5}, "8,755 of the 8,760 hours"),
    ],
)
def test_a_failure_is_explained_and_leaves_no_file(store, tmp_path, fault, message):
    vars(store).update(fault)
    with pytest.raises(InputError, match=message):
        download_era5(*SITE, [2001], tmp_path, store.credentials)
    assert list(tmp_path.iterdir()) == []


def test_a_wrong_key_is_never_shown(store, tmp_path):
    with pytest.raises(InputError, match=r"Authentication failed.*credentials\.yml") as raised:
        download_era5(*SITE, [2001], tmp_path, {"url": store.url, "key": "my-secret"})
    assert "my-secret" not in str(raised.value)


@pytest.mark.parametrize("change", [{"key": None}, {"url": ""}, {"key": "12:ab"}, {"key": "a b"}])
def test_faulty_credentials_are_refused_before_any_call(store, tmp_path, monkeypatch, change):
    monkeypatch.setitem(sys.modules, "cdsapi", None)
    with pytest.raises(InputError, match=r"credentials\.yml"):
        download_era5(*SITE, [2001], tmp_path, store.credentials | change)


def test_the_missing_extra_is_named(store, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "cdsapi", None)
    with pytest.raises(InputError, match=r"siteloads\[download\]"):
        download_era5(*SITE, [2001], tmp_path, store.credentials)


@pytest.mark.parametrize("years", [[1939], [2999], [], ["2001"]])
def test_years_that_era5_lacks_are_refused(store, tmp_path, years):
    with pytest.raises(InputError, match="year"):
        download_era5(*SITE, years, tmp_path, store.credentials)
    assert store.requests == []


def test_the_running_year_grows_by_whole_months(store, tmp_path, monkeypatch):
    for today in ("2010-03-05", "2010-04-20"):
        since = datetime.now(UTC) - datetime.fromisoformat(today).replace(tzinfo=UTC)
        monkeypatch.setattr(era5_download, "DELAY", since)
        download_era5(*SITE, [2010], tmp_path, store.credentials)
    assert [request["month"] for request in store.requests] == [["01", "02"], ["03"]]
