"""A real scheduler and worker processes, on the loopback address."""

import os
import shutil
import socket
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import psutil
import pytest

from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.core.errors import InputError
from tests.campaign.bench import cases, has_ended, wait_until
from tests.workspaces import Workspace

distributed = pytest.importorskip("distributed", reason="needs the extra `dask`")

RUNS = ("simulation", "simulation_ingest", "fatigue_postprocessing")


@pytest.fixture(scope="module")
def cluster():
    import dask

    with (
        dask.config.set({"distributed.admin.low-level-log-length": None}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=0,
        ) as started,
    ):
        yield started


def tasks_done(cluster):
    moves = list(cluster.scheduler.transition_log)
    return len({move.key for move in moves if "call" in move.key and move.finish == "memory"})


def test_simulation_counting_and_sites_equal_the_serial_results(demo, cluster, tmp_path):
    copy, before = Workspace(shutil.copytree(demo.path, tmp_path / "copy")), tasks_done(cluster)
    params = {"execution": {"cluster": cluster.scheduler_address}}
    copy.run("test", *RUNS, "lifetime_assessment", params=params)
    for name in ("simulated_cases", "load_table", "lifetime_loads", "section_loads"):
        assert (
            copy.catalog("test")[name].path().parent.name
            > demo.catalog("test")[name].path().parent.name
        )
        pd.testing.assert_frame_equal(
            copy.load("test", name), demo.load("test", name), check_exact=True
        )
    sites = demo.load("test", "site_conditions")
    assert tasks_done(cluster) - before == len(demo.load("test", "load_table")) + len(sites)


def test_killing_a_worker_midway_loses_no_simulation(bench, workspace, cluster):
    def kill_the_worker():
        ids = bench.hanging()
        assert ids["parent"] in {nanny.pid for nanny in cluster.workers.values()}
        psutil.Process(ids["parent"]).kill()
        return ids["self"]

    table = cases(12)
    table.to_csv(bench.path / "cases.csv", index=False)
    study = {"features": ["wind_speed"], "channels": ["tower_base_fa"]}
    study |= {"campaign": {"cases": "cases.csv", "discard_before": 0}}
    study |= {"execution": {"cluster": cluster.scheduler_address}}
    workspace.study("own", study | {"runner": bench.command() | {"retries": 0}})
    bench.fail("c5", "hang")
    with ThreadPoolExecutor(1) as pool:
        killed = pool.submit(kill_the_worker)
        workspace.run("own", *RUNS)
    loads = workspace.load("own", "load_table")
    assert list(loads["tower_base_fa_del"]) == pytest.approx(list(2 * table["wind_speed"]))
    assert bench.started() == sorted([*table["case_id"], "c5"])
    wait_until(lambda: has_ended(killed.result()), 30)


def test_results_keep_their_order_when_a_worker_dies_among_them(cluster, tmp_path):
    def square(number):
        if number == 90 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return number**2

    before = tasks_done(cluster)
    found = map_in_order(square, range(200), ExecutionSettings(cluster=cluster.scheduler_address))
    assert list(found) == [number**2 for number in range(200)] and (tmp_path / "died").exists()
    assert tasks_done(cluster) - before == 200


def test_bad_input_on_a_worker_is_the_same_error_here(cluster):
    def refuse(name):
        raise InputError(f"No {name}.")

    with pytest.raises(InputError, match=r"^No site\.$"):
        list(map_in_order(refuse, ["site"], ExecutionSettings(cluster=cluster.scheduler_address)))


def test_a_local_cluster_has_processes_listens_on_the_loopback_alone_and_ends():
    results = map_in_order(
        lambda _: os.getpid(), range(2), ExecutionSettings(cluster="local", workers=1)
    )
    worker = next(results)
    sockets = [
        one for pid in (worker, os.getpid()) for one in psutil.Process(pid).net_connections()
    ]
    assert {one.laddr.ip for one in sockets} == {"127.0.0.1"}
    assert list(results) == [worker] != [os.getpid()]
    wait_until(lambda: has_ended(worker), 30)


def test_an_address_without_a_scheduler_is_named():
    import dask

    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            list(map_in_order(abs, [1], ExecutionSettings(cluster=address)))
