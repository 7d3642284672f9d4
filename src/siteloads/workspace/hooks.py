"""What happens around the nodes of a run: what it prints, and how it uses the cores."""

import os
import time
from pathlib import Path

from kedro.framework.hooks import hook_impl
from kedro.io import DataCatalog
from kedro.pipeline import Pipeline
from kedro.pipeline.node import Node

from siteloads.core.frames import table_of
from siteloads.core.threads import one_blas_thread
from siteloads.datasets.published import PublishedDataset
from siteloads.datasets.stored import StoredDataset
from siteloads.formats.console import say, show_table, warn_of
from siteloads.report.assessment.short_lives import short_lives
from siteloads.report.assessment.standing import loads_table, remarks
from siteloads.report.page.cautions import distrust, weights_of
from siteloads.report.page.wording import answer_table

MOST_WARNINGS = 12


class ConsoleHooks:
    """Each step, and at the end the answer and where its files are."""

    @hook_impl
    def before_pipeline_run(self) -> None:
        self._started = time.monotonic()

    @hook_impl
    def before_node_run(self, node: Node) -> None:
        step = node.name.rpartition(".")[2].replace("_", " ")
        say(f"[{time.monotonic() - self._started:4.0f} s] {node.namespace}: {step}")

    @hook_impl
    def after_pipeline_run(self, pipeline: Pipeline, catalog: DataCatalog) -> None:
        made = {name: catalog.get(name) for name in sorted(pipeline.all_outputs())}
        made = {name: d for name, d in made.items() if isinstance(d, StoredDataset) and d.exists()}
        warnings = []
        farm = catalog.load("farm_results") if "farm_results" in made else {}
        if farm:
            show_table(*loads_table(farm["loads"]))
            lines = remarks(farm["loads"], farm["checks"], farm["turbines"])
            for line in lines + short_lives(farm["details"], every=False):
                say(line)
            warnings = distrust(farm["findings"], weights_of(farm["loads"]))
        elif "lifetime_loads" in made:
            loads = catalog.load("lifetime_loads")
            show_table(*loads_table(loads))
            lines = remarks(loads, catalog.load("suitability_checks"))
            for line in lines + short_lives(catalog.load("detail_fatigue"), every=False):
                say(line)
            warnings = distrust(catalog.load("lifetime_findings"), weights_of(loads))
        for name in made.keys() & {"weighted_loads"}:
            show_table(*answer_table(catalog.load(name)))
        if not farm and "lifetime_loads" not in made:
            for name in [one for one in ("weighted_loads", "load_table") if one in made][:1]:
                warnings = table_of(catalog.load(name)).findings.warnings
        warn_of(warnings[:MOST_WARNINGS])
        if len(warnings) > MOST_WARNINGS:
            say(f"The report has {len(warnings) - MOST_WARNINGS} more warnings.", style="yellow")

        files = [p for d in made.values() if isinstance(d, PublishedDataset) for p in d.published]
        files = files or [d.path() for d in made.values() if isinstance(d, StoredDataset)]
        say(f"Done in {time.monotonic() - self._started:.0f} s. Results:")
        for path in files:
            say(f"  {_shortest(path)}")


class RepeatableHooks:
    """A run's results do not depend on how many cores it has."""

    @hook_impl
    def before_node_run(self) -> None:
        self._limits = one_blas_thread()

    @hook_impl
    def after_node_run(self) -> None:
        self._limits.restore_original_limits()

    @hook_impl
    def on_node_error(self) -> None:
        self._limits.restore_original_limits()


def _shortest(path: Path) -> str:
    return os.path.relpath(path) if Path.cwd() in path.parents else str(path)
