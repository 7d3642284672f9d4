"""The base of every model that a user fills in from YAML or a dictionary."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from siteloads.core.errors import InputError, suggestion


class Schema(BaseModel):
    """A frozen model that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _name_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known:
                    raise ValueError(f"unknown key {key!r}. {suggestion(key, known)}")
        return data

    @classmethod
    def parse(cls, data: Any, source: str) -> Self:
        """Validate `data`, or raise an `InputError` that names `source` and every faulty key."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = []
            for fault in error.errors():
                place = ".".join(str(part) for part in fault["loc"]) or "top level"
                cause = fault["msg"].removeprefix("Value error, ")
                if fault["type"] not in ("value_error", "missing"):
                    cause += f", not {fault['input']!r}"
                faults.append(f"  {place}: {cause}")
            raise InputError(f"Correct these in {source}:\n" + "\n".join(faults)) from None
