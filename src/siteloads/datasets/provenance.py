"""Hooks that record what each result was made from, and refuse one whose inputs have changed."""

from collections.abc import Iterator
from inspect import signature
from typing import Any, get_args, get_type_hints

import pandas as pd
from kedro.framework.hooks import hook_impl
from kedro.io import DataCatalog
from kedro.pipeline import Pipeline
from kedro.pipeline.node import Node

from siteloads.campaign.counting import COUNTS
from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.datasets.inputs import PARTS_APART, InputDataset
from siteloads.datasets.stored import StoredDataset
from siteloads.formats.console import say
from siteloads.study.model import Study

# These change no result. Whatever in `runner` does is in the fingerprint of the dataset `runner`.
UNTRACKED = ("params:execution", "params:runner", "previous_")
# These two carry `COUNTS` that were made ahead, by these inputs. Counts that no longer fit are
# made anew where they are needed, so neither they nor their inputs outdate anything.
COUNTED_AHEAD = dict.fromkeys(
    ("simulated_cases", "run_manifest"), ("params:fatigue", "kept_channels")
)


class ProvenanceHooks:
    """A result's fingerprint is that of its node's inputs: parameters, files and other results.

    An input whose annotation admits None is optional: where it is missing or out of date, the
    node gets None.
    """

    @hook_impl
    def before_pipeline_run(
        self, run_params: dict[str, Any], pipeline: Pipeline, catalog: DataCatalog
    ) -> None:
        self._catalog = catalog
        self._study = Study.model_validate(catalog.load("parameters"))
        self._made_now = pipeline.all_outputs()
        self._unused: dict[str, str] = {}
        self._fingerprints: dict[str, str | None] = {}
        self._command = "kedro run" + (f" --env {run_params['env']}" if run_params["env"] else "")

    @hook_impl
    def before_dataset_loaded(self, dataset_name: str, node: Node) -> None:
        dataset = self._catalog.get(dataset_name)
        if not isinstance(dataset, StoredDataset):
            self._fingerprint(dataset_name)  # of the files as they are before they are read
        elif dataset_name not in self._made_now:
            problem = self._problem(dataset_name, dataset)
            if problem and not _is_optional(dataset_name, node):
                raise InputError(problem)
            if problem and dataset.exists() and not dataset_name.startswith(UNTRACKED):
                say(f"  Not used: {problem}", style="yellow")
                self._unused[dataset_name] = problem
            dataset.withheld = bool(problem)

    @hook_impl
    def before_dataset_saved(self, dataset_name: str, data: Any, node: Node) -> None:
        dataset = self._catalog.get(dataset_name)
        if not isinstance(dataset, StoredDataset):
            return
        fingerprints, versions, ahead = {}, {}, COUNTED_AHEAD.get(dataset_name, ())
        for name in node.inputs:
            source = self._catalog.get(name)
            if name.startswith(UNTRACKED + ahead) or getattr(source, "withheld", False):
                continue
            if found := self._fingerprint(name):
                fingerprints[name] = found
            if isinstance(source, StoredDataset):
                versions[name] = source.resolve_load_version()
        content = data if isinstance(data, pd.DataFrame) else None
        content = data.drop(columns=COUNTS, errors="ignore") if ahead else content
        dataset.provenance = {
            "pipeline": node.namespace,
            "fingerprint": fingerprint(dataset_name, fingerprints, content),
            "inputs": fingerprints,
            "versions": versions,
            "together": [name for name in node.outputs if name != dataset_name],
        }

    @hook_impl
    def on_node_error(self, error: Exception, node: Node) -> None:
        """A node that misses an input knows only that it got None. The reason is known here."""
        if isinstance(error, InputError):
            reasons = [self._unused[name] for name in node.inputs if name in self._unused]
            error.args = (" ".join([str(error), *reasons[:1]]),)

    def _fingerprint(self, name: str) -> str | None:
        """None for what is not there to compare with, such as output files that were archived."""
        dataset = self._dataset(name)
        if isinstance(dataset, StoredDataset):
            return dataset.record().get("fingerprint") if dataset.exists() else None
        if name not in self._fingerprints:
            if isinstance(dataset, InputDataset):
                self._fingerprints[name] = dataset.fingerprint()
            elif name.startswith("params:"):
                self._fingerprints[name] = fingerprint(_stated(self._study, name[7:]))
        return self._fingerprints.get(name)

    def _problem(self, name: str, dataset: StoredDataset) -> str | None:
        if not dataset.exists():
            makers = " or ".join(f"`--pipelines {maker}`" for maker in _makers(name))
            return f"This study has no stored {name}. First run `{self._command}` with {makers}."
        if name.startswith("previous_"):
            return None
        changes = list(self._changes(name))
        if not changes:
            return self._cut_off(name, dataset)
        result, changed = changes[0]
        what = f"the parameters `{changed[7:]}`" if changed.startswith("params:") else changed
        again = ",".join(
            dict.fromkeys(self._dataset(made).record()["pipeline"] for made, _ in changes)
        )
        return (
            f"The stored {name} no longer matches its inputs: {what} changed since {result} was "
            f"made. Run `{self._command} --pipelines {again}` again."
        )

    def _cut_off(self, name: str, dataset: StoredDataset) -> str | None:
        """A node's results are stored one by one, and hold only together.

        Else a report could take one that is missing as optional, and leave out a detail that fails.
        """
        record = dataset.record()
        for other in () if dataset.version_was_chosen else record.get("together", ()):
            beside = self._dataset(other)
            if not isinstance(beside, StoredDataset) or beside.version_was_chosen:
                continue
            theirs = beside.record() if beside.exists() else {}
            if any(theirs.get(key) != record[key] for key in ("inputs", "package_version")):
                return (
                    f"The stored {name} has no {other} to go with it: the run that made it was "
                    f"cut off, or has not ended yet. Run `{self._command} --pipelines "
                    f"{record['pipeline']}` again."
                )
        return None

    def _changes(self, name: str) -> Iterator[tuple[str, str]]:
        """Each result that is out of date, from the earliest to `name`, and the input at fault."""
        dataset = self._dataset(name)
        if dataset.version_was_chosen or not dataset.exists():
            return
        at_fault = None
        for source, recorded in dataset.record().get("inputs", {}).items():
            is_result = isinstance(self._dataset(source), StoredDataset)
            earlier = list(self._changes(source)) if is_result else []
            yield from earlier
            if earlier or _contradicts(self._fingerprint(source), recorded):
                at_fault = at_fault or source
        if at_fault:
            yield name, at_fault

    def _dataset(self, name: str) -> Any:
        return self._catalog.get(name) if name in self._catalog else None


def _contradicts(current: str | None, recorded: str) -> bool:
    parts = zip((current or "").split(PARTS_APART), recorded.split(PARTS_APART), strict=False)
    return any(now and then and now != then for now, then in parts)


def _stated(study: Study, section: str) -> str:
    """Without defaults, so that a parameter which a later release adds outdates nothing."""
    return study.model_dump_json(include={section}, exclude_defaults=True)


def _is_optional(name: str, node: Node) -> bool:
    argument = list(signature(node.func).parameters)[node.inputs.index(name)]
    return type(None) in get_args(get_type_hints(node.func)[argument])


def _makers(name: str) -> list[str]:
    from kedro.framework.project import pipelines

    nodes = (node for pipeline in pipelines.values() for node in pipeline.nodes)
    return sorted({str(node.namespace) for node in nodes if name in node.outputs})
