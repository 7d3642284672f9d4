"""Any simulator, through a command and input files with placeholders."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

import pandas as pd

from siteloads.campaign.external.job import Job, Task, contents_of, digest, located
from siteloads.campaign.external.settings import CommandSettings
from siteloads.campaign.sources import Case
from siteloads.core.errors import InputError, suggestion
from siteloads.core.findings import Findings
from siteloads.core.fingerprint import fingerprint
from siteloads.core.quantities import IDLING

# `{hs}` or `{hs:8.2f}`. Other braces are text, and `{{hs}}` gives `{hs}`.
_PLACEHOLDER = re.compile(r"\{(\{)?([A-Za-z_]\w*)(?::([<>]?\d*(?:\.\d+)?[defgsE]))?\}(?(1)\})")
_OF_THE_RUN = ("workspace", "folder")


class Command:
    def __init__(self, settings: CommandSettings, workspace: Path) -> None:
        self._settings, self._workspace = settings, workspace
        self._arguments = located(settings.arguments, workspace, "runner.command.arguments")
        self.files: Mapping[str, Path] = (
            _files_in(workspace / settings.files) if settings.files else {}
        )
        self._templates = {}
        for name in (name.replace("\\", "/") for name in settings.templates):
            if name not in self.files:
                raise InputError(
                    f"`runner.command.templates` names {name!r}, which is not in "
                    f"{settings.files}. {suggestion(name, self.files)}"
                )
            self._templates[name] = self.files[name].read_bytes().decode("utf-8", "surrogateescape")
        for pattern in (settings.output, *settings.temporary):
            _inside(pattern)
        self.fingerprint = fingerprint(
            [one.replace(str(workspace), "") for one in contents_of(self._arguments)],
            {name: digest(path) for name, path in self.files.items()},
            sorted(self._templates),
            settings.output,
            settings.end_time,
        )
        texts = (*self._arguments[1:], settings.output, *self._templates.values())
        self._fields = {
            (match[2], match[3] or "")
            for text in texts
            for match in _PLACEHOLDER.finditer(text)
            if not match[1] and match[2] not in _OF_THE_RUN
        }

    def columns(self) -> set[str]:
        return {name for name, _ in self._fields}

    def review(self, columns: Sequence[str], states: set[str]) -> Findings:
        for name in sorted(self.columns() - set(columns)):
            raise InputError(
                f"`runner.command` has the placeholder {{{name}}}, and the case list has no such "
                f"column. {suggestion(name, [*columns, *_OF_THE_RUN])} For the text itself, write "
                f"{{{{{name}}}}}."
            )
        if IDLING in states and not self.columns() & {"state", "case_id"}:
            raise InputError(
                "The case list has idling cases, and the simulator cannot tell them from the "
                "others. Hand it {state} in `runner.command`."
            )
        findings = Findings()
        if not self.columns() & {"wind_seed", "wave_seed", "case_id"}:
            findings.warnings.append(
                "`runner.command` hands over neither {wind_seed} nor {wave_seed}. If all runs "
                "share one seed, its luck is in every load and in no interval."
            )
        return findings

    def values(self, case: Case) -> dict[str, Any]:
        values = {}
        for name, style in sorted(self._fields):
            if pd.isna(case[name]):
                raise InputError(f"It has no {name}. Fill that in.")
            try:
                values[f"{name}:{style}"] = format(case[name], style)
            except (TypeError, ValueError):
                raise InputError(
                    f"Its {name} {case[name]!r} cannot be written as {style!r}. Correct either."
                ) from None
        _inside(_filled(self._settings.output, values))
        return values

    def checked(self, tasks: Sequence[Task], start: float) -> list[Task]:
        return list(tasks)

    def job(self, values: Mapping[str, Any], folder: Path) -> Job:
        known = {**values, "workspace:": str(self._workspace), "folder:": str(folder)}
        program, *rest = self._arguments
        return Job(
            inputs={
                name: _filled(text, known).encode("utf-8", "surrogateescape")
                for name, text in self._templates.items()
            },
            commands=[[program, *(_filled(one, known) for one in rest)]],
            directory=".",
            output=_inside(_filled(self._settings.output, values)),
            end_time=self._settings.end_time,
            temporary=[_inside(pattern) for pattern in self._settings.temporary],
        )


def _filled(text: str, values: Mapping[str, str]) -> str:
    def fill(match: re.Match[str]) -> str:
        return match[0][1:-1] if match[1] else values.get(f"{match[2]}:{match[3] or ''}", match[0])

    return _PLACEHOLDER.sub(fill, text)


def _inside(name: str) -> str:
    path = PureWindowsPath(name)  # which knows both kinds of separator
    names_a_folder = any(f"{{{one}}}" in name for one in _OF_THE_RUN)
    if path.anchor or not path.parts or ".." in path.parts or names_a_folder:
        raise InputError(
            f"`runner.command` names {name!r}, which is not inside the case's folder. Give a "
            "path that starts there."
        )
    return path.as_posix()


def _files_in(folder: Path) -> dict[str, Path]:
    if not folder.is_dir():
        raise InputError(
            f"`runner.command.files` names {folder}, which is not a folder. Correct it; a "
            "relative path starts at the workspace."
        )
    found = {p.relative_to(folder).as_posix(): p for p in sorted(folder.rglob("*")) if p.is_file()}
    return {name: path for name, path in found.items() if not re.search(r"(^|/)\.", name)}
