"""What the user brings. Each dataset finds its files by a section of the study's parameters."""

import json
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pandas as pd
from kedro.io import AbstractDataset, DatasetError

from siteloads.api.events import read_events
from siteloads.api.site_settings import Site
from siteloads.api.sites import read_source
from siteloads.campaign.external import Runner
from siteloads.campaign.external.job import digest
from siteloads.campaign.more_cases import read_more_cases
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.turbine import NamedTurbine, turbine_fingerprint
from siteloads.campaign.user_tables import is_from_mlife, read_cases, read_load_table
from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.core.frames import frame_of
from siteloads.formats.model_file import load_surrogate
from siteloads.formats.yaml_file import with_includes
from siteloads.site.farm.layout import Farm
from siteloads.study.model import Study
from siteloads.surrogates.model import Surrogate
from siteloads.turbine.facts import TurbineFacts

# Joins the fingerprints of inputs that can be put away one by one. Such a part is then empty.
PARTS_APART = "+"


class InputDataset(AbstractDataset[None, Any]):
    """Read-only. It loads None where the study names no such input.

    `study` is the parameters as JSON, and `path` the workspace, where relative paths start.
    """

    def __init__(
        self,
        *,
        study: str,
        path: str,
        credentials: dict[str, Any] | None = None,
        metadata: dict[str, Any] | None = None,
    ) -> None:
        self._study = Study.model_validate(json.loads(study))
        self._workspace = Path(path)
        self._credentials = credentials or {}
        self.metadata = metadata

    def fingerprint(self) -> str | None:
        """By default of what it loads. None where there are no files to compare."""
        return fingerprint(self.load())

    def save(self, data: None) -> None:
        raise DatasetError(f"{type(self).__name__} is the user's own, and is never written.")

    def _describe(self) -> dict[str, Any]:
        return {}

    def _digest(self, *names: str | None) -> str | None:
        paths = [self._workspace / name for name in names if name]
        found = paths and all(path.is_file() for path in paths)
        return fingerprint([digest(path) for path in paths]) if found else None


class TurbineDataset(InputDataset):
    def load(self) -> TurbineFacts | None:
        return self._turbine

    @cached_property
    def _turbine(self) -> TurbineFacts | None:
        stated = self._study.turbine
        return stated.read(self._workspace) if isinstance(stated, NamedTurbine) else stated

    def fingerprint(self) -> str | None:
        return turbine_fingerprint(self.load())


class FarmDataset(InputDataset):
    """The farm's layouts by name. A lone one is ''."""

    def load(self) -> dict[str, Farm] | None:
        return self._study.farm.read(self._workspace) if self._study.farm else None

    def fingerprint(self) -> str | None:
        layouts = self._study.farm.layouts.values() if self._study.farm else ()
        files = (file for one in layouts for file in one.files(self._workspace))
        return self._digest(*(str(file) for file in files if file.is_file()))


class CaseListDataset(InputDataset):
    def load(self) -> pd.DataFrame | None:
        campaign = self._study.campaign
        if campaign.cases is None:
            return None
        path = self._workspace / campaign.cases
        return frame_of(read_cases(path, campaign, self._study.features))

    def fingerprint(self) -> str | None:
        return self._digest(self._study.campaign.cases)


class MoreCasesDataset(InputDataset):
    def load(self) -> pd.DataFrame | None:
        more = read_more_cases(self._workspace, self._study.campaign, self._study.features)
        return frame_of(more) if more else None

    def fingerprint(self) -> str | None:
        return self._digest(*self._study.campaign.more_cases)


class RunFilesDataset(InputDataset):
    def load(self) -> RunFiles | None:
        outputs = self._study.campaign.outputs
        return RunFiles(self._workspace / outputs) if outputs else None

    def fingerprint(self) -> str | None:
        files = self.load()
        return files.fingerprint() if files else None


class RunnerDataset(InputDataset):
    def load(self) -> Runner | None:
        return Runner(self._study.runner, self._workspace) if self._study.runner else None

    def fingerprint(self) -> str | None:
        runner = self.load()
        try:
            return fingerprint(runner and runner.fingerprint())
        except InputError:  # results are also used on machines that have no simulator
            return None


class LoadTableDataset(InputDataset):
    def load(self) -> pd.DataFrame | None:
        study = self._study
        if study.table is None:
            return None
        sections = study.table, study.features, study.channels, study.campaign
        return frame_of(read_load_table(self._workspace, *sections))

    def fingerprint(self) -> str | None:
        table, campaign = self._study.table, self._study.campaign
        found = self._digest(table.path, table.test_path) if table else None
        if table and found and campaign.cases and is_from_mlife(self._workspace, table):
            return PARTS_APART.join(
                [found, self._digest(campaign.cases) or "", fingerprint(campaign.columns)]
            )
        return found


class SurrogateFileDataset(InputDataset):
    def load(self) -> Surrogate | None:
        file = self._study.surrogate.file
        return load_surrogate(self._workspace / file) if file else None

    def fingerprint(self) -> str | None:
        return self._digest(self._study.surrogate.file)


class EventRunsDataset(InputDataset):
    def load(self) -> pd.DataFrame | None:
        study, events = self._study, self._study.lifetime.events
        if events is None:
            return None
        own = study.campaign.model_dump(include={"simulator", "read_outputs"}, exclude_unset=True)
        return read_events(events, self._workspace, study.channels.root, **own)

    def fingerprint(self) -> str | None:
        events = self._study.lifetime.events
        if events is None:
            return None
        table = self._digest(events.runs) if isinstance(events.runs, str) else None
        files = events.outputs and RunFiles(self._workspace / events.outputs).fingerprint()
        return PARTS_APART.join([table or "", files or ""])


class SiteSourcesDataset(InputDataset):
    """For each site, a function that reads its records or its scatter table, if it has any."""

    def load(self) -> Mapping[str, Callable[[], pd.DataFrame | None]]:
        return {name: partial(self._source, site) for name, site in self._study.sites.root.items()}

    def _source(self, site: Site) -> pd.DataFrame | None:
        source = read_source(site, self._workspace, self._credentials)
        return None if source is None else frame_of(source)

    def fingerprint(self) -> str | None:
        return PARTS_APART.join(map(self._site_fingerprint, self._study.sites.root.values()))

    def _site_fingerprint(self, site: Site) -> str:
        """Hindcasts are too large to read for this, so their sizes and times stand for them."""
        found = []
        for name in (*site.files, *(site.scada.files if site.scada else ())):
            path = self._workspace / name
            pattern = path.relative_to(path.anchor).as_posix()
            matches = [path] if path.exists() else Path(path.anchor).glob(pattern)
            files = [
                f for m in matches for f in (m.iterdir() if m.is_dir() else [m]) if f.is_file()
            ]
            if not files:
                return ""
            files += with_includes(path)[1:]
            found += [(f.name, f.stat().st_size, f.stat().st_mtime_ns) for f in sorted(files)]
        return fingerprint(found)
