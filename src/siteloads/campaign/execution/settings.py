"""Where the work is done. No result depends on it."""

import re

from pydantic import PositiveInt, field_validator

from siteloads.core.schema import Schema

LOCAL_CLUSTER = "local"


class ExecutionSettings(Schema):
    """Where the work is done.

    It changes no result, and outdates none. A `local` cluster costs some seconds at each step, has
    no dashboard, and admits only holders of a key made for that step. External simulators are
    processes anyway, and gain nothing from it.
    """

    workers: PositiveInt | None = None
    """The number of cases at a time on this machine; by default one for each core."""
    cluster: str | None = None
    """The address of a Dask scheduler, or `local` for a cluster of `workers` processes."""

    @field_validator("cluster")
    @classmethod
    def _is_an_address(cls, given: str | None) -> str | None:
        if given in (None, LOCAL_CLUSTER) or re.fullmatch(r"(\w+://)?[^\s/]+:\d{1,5}", str(given)):
            return given
        raise ValueError(
            f"{given!r} is no cluster. Write 'local', or a scheduler's address with its port, as "
            "in tcp://127.0.0.1:8786"
        )
