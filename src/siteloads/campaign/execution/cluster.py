"""Workers of Dask distributed. The scheduler gives a lost worker's tasks to another."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from typing import Any, NamedTuple

from siteloads import __version__
from siteloads.campaign.execution.settings import LOCAL_CLUSTER
from siteloads.core.errors import InputError
from siteloads.core.threads import one_blas_thread
from siteloads.formats.console import say

LOOPBACK = "127.0.0.1"
AHEAD = 8  # tasks under way for each thread of the cluster
FEWEST_AHEAD = 64
_LOCAL_CONFIG = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.worker.multiprocessing-method": "spawn",
}


class Pool(NamedTuple):
    """Workers for one function. `room` is the number of items that may be under way."""

    submit: Callable[[Any], Any]
    as_completed: Callable[[Iterable[Any]], Iterator[Any]]
    room: Callable[[], int]


@contextmanager
def cluster_pool(function: Callable[[Any], Any], cluster: str, workers: int) -> Iterator[Pool]:
    with _connected(cluster, workers) as client:
        import cloudpickle
        from distributed import as_completed

        # Sent once, since it may hold a whole surrogate. Scattered data would be lost with its
        # worker, but the result of a task is made again.
        packed = client.submit(bytes, cloudpickle.dumps(function), pure=False)
        call = partial(client.submit, _call, __version__, packed, pure=False)
        yield Pool(
            # Packed too, or Dask would search each item for tasks of its own.
            submit=lambda item: call(cloudpickle.dumps(item)),
            as_completed=partial(as_completed, loop=client.loop),
            room=lambda: max(FEWEST_AHEAD, AHEAD * sum(client.nthreads().values())),
        )


@contextmanager
def _connected(cluster: str, workers: int) -> Iterator[Any]:
    try:
        import dask
        from distributed import Client, KilledWorker, LocalCluster
        from distributed.client import FutureCancelledError
        from distributed.comm import CommClosedError
    except ImportError:
        raise InputError(
            "`execution.cluster` needs Dask. Install siteloads with the extra `dask`, or remove "
            "that parameter."
        ) from None

    with ExitStack() as stack:
        address: Any = cluster
        if cluster == LOCAL_CLUSTER:
            stack.enter_context(dask.config.set(_LOCAL_CONFIG))
            address = stack.enter_context(
                LocalCluster(
                    n_workers=workers,
                    threads_per_worker=1,
                    processes=True,  # without them, Dask asks the network for its own address
                    host=LOOPBACK,
                    dashboard_address=f"{LOOPBACK}:0",
                    scheduler_kwargs={"dashboard": False},
                    memory_limit=0,
                    security=True,  # a key for this run alone shuts out the machine's other users
                )
            )
        try:
            client = stack.enter_context(Client(address, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {cluster}: {error}. Start it, or correct "
                "`execution.cluster`."
            ) from None
        if not client.nthreads():
            say(f"  Waiting for the first worker of {cluster}")
        try:
            yield client
        except KilledWorker as error:
            raise InputError(
                f"One task was under way on {error.allowed_failures + 1} workers that died. Give "
                "the workers more memory or time, and run again: finished simulations are kept."
            ) from None
        except (FutureCancelledError, CommClosedError) as error:
            raise InputError(
                f"The Dask scheduler at {cluster} was lost ({error}). Start it and run again: "
                "finished simulations are kept."
            ) from None


def _call(version: str, function: bytes, item: bytes) -> Any:
    if version != __version__:
        raise InputError(
            f"A worker has siteloads {__version__}, and this machine {version}. Install one "
            "version on all."
        )
    return _unpacked(function)(pickle.loads(item))


@lru_cache(maxsize=1)
def _unpacked(function: bytes) -> Any:
    one_blas_thread()  # for good: a worker's tasks overlap
    return pickle.loads(function)
