"""Channels on one time axis as an xarray Dataset."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import xarray as xr
from xarray.indexes import PandasIndex

from siteloads.core.arrays import Floats


def as_dataset(
    time: Floats, channels: Iterable[tuple[str, Floats, dict[str, str]]], attrs: dict[str, Any]
) -> xr.Dataset:
    """Each channel is a unique name other than "time", values as long as `time`, and attributes.

    The public constructors check, align and copy every variable, which takes several times as
    long as reading a binary file does. A test holds this result identical to theirs.
    """
    index = PandasIndex(pd.Index(time, name="time", copy=False), "time", time.dtype, fastpath=True)
    variables: dict[Any, Any] = {name: _variable(values, own) for name, values, own in channels}
    variables |= index.create_variables()
    variables["time"].attrs = {"units": "s"}
    return xr.Dataset._construct_direct(
        variables, {"time"}, dims={"time": len(time)}, attrs=attrs, indexes={"time": index}
    )


def _variable(values: Floats, attrs: dict[str, str]) -> xr.Variable:
    variable = xr.Variable.__new__(xr.Variable)
    variable._dims, variable._data = ("time",), values
    variable._attrs, variable._encoding = attrs, None
    return variable
