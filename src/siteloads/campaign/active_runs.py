"""Where active learning gets a batch's loads: the built-in simulator, a runner, or files."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from siteloads.campaign.channels import FatigueSettings
from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.external import Runner, run_cases
from siteloads.campaign.failures import judge_failures
from siteloads.campaign.load_table import count_runs
from siteloads.campaign.manifest import inspect_files, match_files, with_signatures
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.sources import BuiltinSource, Case, FileSource
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.frames import frame_of, table_of
from siteloads.core.units import conversion_factor
from siteloads.fatigue.statistics import load_statistics
from siteloads.formats.console import progress


class BuiltinRuns:
    """Failures and `findings` are those of all batches so far."""

    def __init__(
        self,
        source: BuiltinSource,
        dirlik: bool,
        max_failed_share: float,
        execution: ExecutionSettings,
    ) -> None:
        source.simulator  # noqa: B018 - a fault of the turbine is no case's failure
        for name, channel in source.channels.items():
            if dirlik and (channel.racetrack or channel.ultimate_load):
                raise InputError(
                    f"Channel {name} has `racetrack` or `ultimate_load`, which need counted "
                    "cycles. Remove them, or set `active_learning.loads` to counted."
                )
        self._source, self._dirlik = source, dirlik
        self._max_failed_share, self._execution = max_failed_share, execution
        self._count = 0
        self._causes: dict[str, str] = {}
        self._cautions: Counter[str] = Counter()
        self.findings = Findings()

    def __call__(self, cases: pd.DataFrame) -> pd.DataFrame:
        run = partial(_simulate, self._source, self._dirlik)
        results = map_in_order(run, cases.to_dict("records"), self._execution)
        loads, cautions, causes = zip(*results, strict=True)
        self._count += len(cases)
        self._cautions.update(text for own in cautions for text in own)
        self._causes |= {name: c for name, c in zip(cases["case_id"], causes, strict=True) if c}
        how = "from spectra by Dirlik's method" if self._dirlik else "counted by ASTM E1049"
        self.findings = Findings(
            [
                f"The loads are from the built-in model of {self._source.turbine.name}, which is "
                "linear: it is for screening, not for certification.",
                f"DELs are ranges at 1 Hz, {how}.",
            ],
            judge_failures(self._causes, self._count, self._max_failed_share)
            + [
                f"In {count:,} of {self._count:,} simulated cases: {text}"
                for text, count in self._cautions.most_common()
            ],
        )
        columns = [f"{name}_del" for name in self._source.channels]
        return cases.join(pd.DataFrame(list(loads), cases.index, columns)).assign(cause=causes)


class FileRuns:
    """Output files that a `Runner` makes, or that the user puts among `RunFiles`.

    Each file is read when its batch is complete, and judged together with all before it.
    """

    def __init__(
        self,
        origin: Runner | RunFiles,
        source: FileSource,
        features: Sequence[str],
        execution: ExecutionSettings,
    ) -> None:
        self._origin, self._source = origin, source
        self._features, self._execution = features, execution
        self._batches: list[pd.DataFrame] = []
        self._manifest: pd.DataFrame | None = None
        self._table: pd.DataFrame | None = None
        self.findings = Findings()
        self.missing: list[str] = []

    def __call__(self, cases: pd.DataFrame) -> pd.DataFrame | None:
        origin, source, execution = self._origin, self._source, self._execution
        found = (
            self._run(cases, origin) if isinstance(origin, Runner) else self._find(cases, origin)
        )
        if self.missing:
            return None
        self._batches.append(found)
        matched = pd.concat(self._batches, ignore_index=True)
        matched.attrs = found.attrs
        self._manifest = inspect_files(matched, source, self._manifest, execution)
        share = source.settings.max_failed_share
        self._table = table = count_runs(
            self._manifest, source, FatigueSettings(), share, self._table, execution
        )
        self.findings = Findings.of(table.attrs)
        loads = table[["case_id", *(f"{name}_del" for name in source.channels)]]
        causes = [table.attrs["failed"].get(name, "") for name in cases["case_id"]]
        return cases.merge(loads, how="left", on="case_id").assign(cause=causes)

    def _run(self, cases: pd.DataFrame, runner: Runner) -> pd.DataFrame:
        with progress("Simulating") as advance:
            done = run_cases(
                *(table_of(cases), runner, self._execution, advance),
                features=self._features,
                source=self._source,
            )
        return with_signatures(frame_of(done))

    def _find(self, cases: pd.DataFrame, files: RunFiles) -> pd.DataFrame:
        if not files.folder.exists():
            self.missing = list(cases["case_id"])
            return cases
        matched = match_files(cases, files)
        matched.attrs = {}  # the files that belong to no case here are those of other batches
        for name, cause in zip(matched["case_id"], matched["cause"], strict=True):
            if "could be any of" in cause:
                raise InputError(f"The case {name} has several files in {files.folder}. Keep one.")
        self.missing = list(matched["case_id"][matched["file"] == ""])
        return matched


def _simulate(
    source: BuiltinSource, dirlik: bool, case: Case
) -> tuple[list[float], Sequence[str], str]:
    """Each channel's DEL, the simulator's cautions, and the cause of a failure."""
    channels = source.channels
    try:
        cautions = source.cautions(case)
        if dirlik:
            return _dirlik_loads(source, case), cautions, ""
        counting = {name: channel.counting for name, channel in channels.items()}
        found = load_statistics(source.signals(case), counting)
        return [found[f"{name}_del"] for name in channels], cautions, ""
    except InputError as error:
        return [np.nan] * len(channels), (), str(error)


def _dirlik_loads(source: BuiltinSource, case: Case) -> list[float]:
    simulator = source.simulator
    wanted = [(str(np.ravel(c.source or name)[0]), c) for name, c in source.channels.items()]
    loads = {
        m: simulator.dirlik_loads(case, {own: m for own, channel in wanted if channel.m == m})
        for m in {channel.m for _, channel in wanted}
    }
    return [
        loads[channel.m][own] * conversion_factor(simulator.channels[own], channel.unit)
        for own, channel in wanted
    ]
