"""One function over many cases or sites, side by side: on threads, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import closing
from typing import TypeVar

from siteloads.campaign.execution import cluster
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.core.threads import one_blas_thread

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_in_order(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    settings: ExecutionSettings,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Result]:
    """The result for each item. Only a few items are under way at a time, so memory stays flat."""
    if settings.cluster and len(items):
        results = cluster.in_order(function, items, settings.cluster, _workers(settings))
    else:
        results = _in_order(function, items, _workers(settings))
    return _with_progress(results, len(items), progress)


def map_as_finished(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    settings: ExecutionSettings,
    progress: Callable[[float], None] | None = None,
) -> Generator[tuple[int, Result], None, None]:
    """Each item's position and result, for long tasks: a slow one holds up no other.

    Closing it drops the items that have not started, and does not wait for those that have.
    """
    if settings.cluster and len(items):
        results = cluster.as_finished(function, items, settings.cluster, _workers(settings))
    else:
        results = _as_finished(function, items, _workers(settings))
    return _with_progress(results, len(items), progress)


def _workers(settings: ExecutionSettings) -> int:
    # A batch job may use only some of its machine's cores.
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    return settings.workers or len(allowed) or os.cpu_count() or 1


def _with_progress(
    results: Generator[Result, None, None], count: int, progress: Callable[[float], None] | None
) -> Generator[Result, None, None]:
    with closing(results):
        for done, result in enumerate(results, start=1):
            if progress:
                progress(done / count)
            yield result


def _in_order(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Generator[Result, None, None]:

    # The first item compiles and caches what the others share.
    yield from map(function, items[:1])
    if workers == 1:
        yield from map(function, items[1:])
        return
    with one_blas_thread(), ThreadPoolExecutor(workers) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items[1:]:
            pending.append(pool.submit(function, item))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _as_finished(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Generator[tuple[int, Result], None, None]:
    pool = ThreadPoolExecutor(workers)
    try:
        positions = {pool.submit(function, item): at for at, item in enumerate(items)}
        for future in as_completed(positions):
            yield positions[future], future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
