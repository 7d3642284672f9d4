"""The datasets of the cycles: their parts of the parameters, the kept cycles, model and results."""

import json
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.core.frames import frame_of, table_of
from siteloads.core.tables import Table
from siteloads.datasets.inputs import InputDataset
from siteloads.datasets.results import read_stored, stamp, write_stored
from siteloads.datasets.stored import StoredDataset
from siteloads.fatigue.cycles import Cycles
from siteloads.formats.cyclic_file import load_cyclic_model, save_cyclic_model
from siteloads.surrogates.cycles.model import CyclicModel
from siteloads.surrogates.cycles.runs import CountedRuns
from siteloads.surrogates.cycles.settings import Training

PARTS = [field.name for field in fields(Cycles)]


class KeptChannelsDataset(InputDataset):
    """The channels whose cycles are kept. No other part of `cyclic` outdates the cycles."""

    def load(self) -> list[str]:
        cyclic = self._study.cyclic
        return list(cyclic.training(self._study.channels).exponents) if cyclic else []


class CyclicTrainingDataset(InputDataset):
    """What training reads of `cyclic`, so that a new capacity or curve outdates no model."""

    def load(self) -> Training:
        study = self._study
        if study.cyclic is None:
            raise InputError(
                "The study has no `cyclic`. Add that section to its parameters, as in conf/anchor, "
                "and run the pipeline fatigue_postprocessing again to keep the cycles."
            )
        if study.table:
            raise InputError(
                "Cycles need time series, and this study starts from a table of DELs. Remove "
                "`cyclic`, or start from output files."
            )
        return study.cyclic.training(study.channels)

    def fingerprint(self) -> str:
        return fingerprint(self._study.cyclic and self.load().model_dump(exclude_defaults=True))


class CyclesDataset(StoredDataset):
    """`CountedRuns` as Parquet, with a run's cycles as lists in its row. No channel, no file."""

    def save(self, data: CountedRuns) -> None:
        if data.cycles:
            super().save(data)

    def _write(self, path: Path, data: CountedRuns, record: dict[str, Any]) -> None:
        lists = {
            f"{channel}.{part}": [getattr(run, part).astype(np.float32) for run in runs]
            for channel, runs in data.cycles.items()
            for part in PARTS
        }
        about = {"features": data.features, "failed": data.failed} | stamp(record)
        table = Table(data.table.assign(**lists), data.units, data.findings, about)
        frame_of(table).to_parquet(path, compression="zstd")

    def _read(self, path: Path) -> CountedRuns:
        table, cycles = table_of(read_stored(path)), {}
        for channel in table.units:
            lists = [table.rows.pop(f"{channel}.{part}") for part in PARTS]
            cycles[channel] = [
                Cycles(*(x.astype(float) for x in run)) for run in zip(*lists, strict=True)
            ]
        features, failed = table.about["features"], table.about["failed"]
        return CountedRuns(table.rows, cycles, table.units, features, failed, table.findings)


class CyclicModelDataset(StoredDataset):
    """A `CyclicModel` in the pickle-free format of `save_cyclic_model`."""

    def _write(self, path: Path, data: CyclicModel, record: dict[str, Any]) -> None:
        sizes = data.sizes.with_metadata(data.sizes.metadata | stamp(record))
        save_cyclic_model(replace(data, sizes=sizes), path)

    def _read(self, path: Path) -> CyclicModel:
        return load_cyclic_model(path)


class TablesDataset(StoredDataset):
    """Tables by the program's own names, each as `<name>.parquet`."""

    def _write(self, path: Path, data: Mapping[str, pd.DataFrame], record: dict[str, Any]) -> None:
        for name, table in data.items():
            write_stored(path.with_name(f"{name}.parquet"), table, record)
        path.write_text(json.dumps(list(data)), encoding="utf-8")

    def _read(self, path: Path) -> dict[str, pd.DataFrame]:
        names = json.loads(path.read_text(encoding="utf-8"))
        return {name: read_stored(path.with_name(f"{name}.parquet")) for name in names}
