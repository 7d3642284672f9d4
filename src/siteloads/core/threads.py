"""Sharing independent pieces of array work among the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

MOST_THREADS = 4

Job = TypeVar("Job")
Result = TypeVar("Result")


def in_threads(work: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
    """The result of each job, in order. NumPy and compiled code release the interpreter."""
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS))
    try:
        return list(pool.map(work, jobs))
    finally:
        # After Ctrl-C or an error, jobs that have not begun are dropped.
        pool.shutdown(cancel_futures=True)


def one_blas_thread() -> Any:
    """Limit BLAS until the result's context ends, or its `restore_original_limits` is called.

    How BLAS shares a product out changes its last bits, and so every later fingerprint.
    Our own threads use the cores instead.
    """
    return _libraries().limit(limits=1, user_api="blas")


@cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401 - it has a BLAS of its own, which is limited only once loaded
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
