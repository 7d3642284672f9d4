"""A workspace in a temporary folder, for tests that run the real pipelines."""

import subprocess
import sys
from contextlib import contextmanager

import yaml
from kedro.framework.project import configure_project
from kedro.framework.session import KedroSession

from siteloads.core.errors import InputError
from siteloads.workspace.create import workspace_files, write_new


class Workspace:
    def __init__(self, path):
        self.path = path
        write_new(path, workspace_files())

    def study(self, name, parameters):
        """Write `conf/<name>/parameters.yml`."""
        folder = self.path / "conf" / name
        folder.mkdir(exist_ok=True)
        text = yaml.safe_dump(parameters, sort_keys=False)
        (folder / "parameters.yml").write_text(text, encoding="utf-8")

    def run(self, study, *pipelines, params=None, **options):
        """Run in this process. Bad input comes out as its own `InputError`, however wrapped."""
        with self._session(study, params) as session:
            session.run(pipeline_names=list(pipelines) or None, **options)

    def catalog(self, study, params=None):
        with self._session(study, params) as session:
            return session.load_context().catalog

    def load(self, study, name):
        return self.catalog(study).load(name)

    def published(self, study, name):
        return self.path / "data" / "08_reporting" / study / name

    def command(self, *arguments):
        """The argument list that runs `kedro` with these arguments."""
        return [sys.executable, "-m", "kedro", *arguments]

    def kedro(self, *arguments):
        """Run `kedro` as a user does, in a process of its own."""
        return subprocess.run(
            self.command(*arguments), cwd=self.path, capture_output=True, encoding="utf-8"
        )

    @contextmanager
    def _session(self, study, params):
        configure_project("siteloads")
        try:
            with KedroSession.create(self.path, env=study, runtime_params=params) as session:
                yield session
        except Exception as error:
            cause = error
            while cause is not None and not isinstance(cause, InputError):
                cause = cause.__cause__
            if cause is None:
                raise
            raise cause from None
