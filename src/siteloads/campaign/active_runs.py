"""Where active learning gets a batch's loads: the built-in simulator, a runner, or files."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from siteloads.campaign import counting
from siteloads.campaign.channels import Channel
from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.external import Runner, run_cases
from siteloads.campaign.failures import judge_failures
from siteloads.campaign.lines import channel_of, with_largest_lines
from siteloads.campaign.load_table import tabulate
from siteloads.campaign.manifest import match_files, read_runs, with_signatures
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.sources import BuiltinSource, Case, FileSource
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.frames import table_of
from siteloads.core.tables import Table
from siteloads.core.units import conversion_factor
from siteloads.fatigue.statistics import load_statistics
from siteloads.formats.console import progress


class BuiltinRuns:
    """Failures and `findings` are those of all batches so far. The first chooses mooring lines."""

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
        self._loads: list[dict[str, float]] = []
        self._lines: dict[str, int] = {}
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
        self._loads += loads
        channels = self._source.channels
        every, self._lines = with_largest_lines(
            pd.DataFrame(self._loads), channels, self.findings, self._lines
        )
        own = every.tail(len(cases)).reindex(columns=[f"{name}_del" for name in channels])
        return cases.join(own.set_axis(cases.index)).assign(cause=causes)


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
        self._manifest: Table | None = None
        self._lines: dict[str, int] = {}
        self.findings = Findings()
        self.missing: list[str] = []

    def __call__(self, cases: pd.DataFrame) -> pd.DataFrame | None:
        origin, source, listed = self._origin, self._source, table_of(cases)
        found = (
            self._run(listed, origin) if isinstance(origin, Runner) else self._find(listed, origin)
        )
        if self.missing:
            return None
        self._batches.append(found.rows)
        matched = Table(pd.concat(self._batches, ignore_index=True), findings=found.findings)
        counter = counting.Counter(source, execution=self._execution)
        self._manifest = read_runs(matched, counter, source.settings, self._manifest)
        share = source.settings.max_failed_share
        table = tabulate(self._manifest, counter, (), share, lines=self._lines)
        self.findings, self._lines = table.findings.copy(), table.mooring_lines
        causes = [table.failed.get(name, "") for name in cases["case_id"]]
        loads = table.rows[["case_id", *table.exponents]]
        return cases.merge(loads, how="left", on="case_id").assign(cause=causes)

    def _run(self, cases: Table, runner: Runner) -> Table:
        with progress("Simulating") as advance:
            done = run_cases(
                *(cases, runner, self._execution, advance),
                features=self._features,
                source=self._source,
            )
        return with_signatures(done)

    def _find(self, cases: Table, files: RunFiles) -> Table:
        if not files.folder.exists():
            self.missing = list(cases.rows["case_id"])
            return cases
        matched = match_files(cases, files).rows
        for name, cause in zip(matched["case_id"], matched["cause"], strict=True):
            if "could be any of" in cause:
                raise InputError(f"The case {name} has several files in {files.folder}. Keep one.")
        self.missing = list(matched["case_id"][matched["file"] == ""])
        return Table(matched)  # the files that belong to no case here are those of other batches


def _simulate(
    source: BuiltinSource, dirlik: bool, case: Case
) -> tuple[dict[str, float], Sequence[str], str]:
    """Each signal's DEL, the simulator's cautions, and the cause of a failure."""
    channels = {key: source.channels[channel_of(key)] for key in source.names}
    try:
        cautions = source.simulator.cautions(case)
        if dirlik:
            return _dirlik_loads(source, channels, case), cautions, ""
        found = load_statistics(source.signals(case), {k: c.counting for k, c in channels.items()})
        return {f"{key}_del": found[f"{key}_del"] for key in channels}, cautions, ""
    except InputError as error:
        return {}, (), str(error)


def _dirlik_loads(
    source: BuiltinSource, channels: Mapping[str, Channel], case: Case
) -> dict[str, float]:
    simulator, names = source.simulator, source.names
    loads = {
        m: simulator.dirlik_loads(case, {names[k]: m for k, c in channels.items() if c.m == m})
        for m in {channel.m for channel in channels.values()}
    }
    return {
        f"{key}_del": loads[channel.m][names[key]]
        * conversion_factor(simulator.channels[names[key]], channel.unit)
        for key, channel in channels.items()
    }
