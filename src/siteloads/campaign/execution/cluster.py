"""The same maps on Dask distributed. The scheduler gives a lost worker's tasks to another."""

import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any, TypeVar

from siteloads import __version__
from siteloads.campaign.execution.settings import LOCAL_CLUSTER
from siteloads.core.errors import InputError
from siteloads.core.threads import one_blas_thread
from siteloads.formats.console import say

Item = TypeVar("Item")
Result = TypeVar("Result")

LOOPBACK = "127.0.0.1"
AHEAD = 8  # tasks under way for each thread of the cluster
FEWEST_AHEAD = 64
_LOCAL_CONFIG = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.worker.multiprocessing-method": "spawn",
}


def in_order(
    function: Callable[[Item], Result], items: Sequence[Item], cluster: str, workers: int
) -> Generator[Result, None, None]:
    with _connected(cluster, min(workers, len(items))) as client:
        submit, pending, ahead = _submitter(client, function), deque[Any](), 0
        for at, item in enumerate(items):
            if at % FEWEST_AHEAD == 0:  # a cluster may grow
                ahead = max(FEWEST_AHEAD, AHEAD * sum(client.nthreads().values()))
            pending.append(submit(item))
            if len(pending) > ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def as_finished(
    function: Callable[[Item], Result], items: Sequence[Item], cluster: str, workers: int
) -> Generator[tuple[int, Result], None, None]:
    with _connected(cluster, min(workers, len(items))) as client:
        from distributed import as_completed

        submit = _submitter(client, function)
        positions = {submit(item): at for at, item in enumerate(items)}
        for future in as_completed(positions, loop=client.loop):
            # Released at once, so that the loss of its worker does not have it made again.
            yield positions.pop(future), future.result()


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


def _submitter(client: Any, function: Callable[[Item], Result]) -> Callable[[Item], Any]:
    import cloudpickle

    # Sent once, since it may hold a whole surrogate. Scattered data would be lost with its
    # worker, but the result of a task is made again.
    packed = client.submit(bytes, cloudpickle.dumps(function), pure=False)
    # Packed too, or Dask would search each item for tasks of its own.
    return lambda item: client.submit(
        _call, __version__, packed, cloudpickle.dumps(item), pure=False
    )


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
