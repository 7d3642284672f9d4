"""The workspace in which a command is run."""

from pathlib import Path

from kedro.framework.session import KedroSession
from kedro.framework.startup import ProjectMetadata, bootstrap_project
from kedro.io import CatalogProtocol
from kedro.utils import find_kedro_project

from siteloads.core.errors import InputError


def open_study(study: str) -> tuple[ProjectMetadata, CatalogProtocol]:
    """The workspace around the current folder, and the catalog of one of its studies."""
    workspace = find_kedro_project(Path.cwd())
    if workspace is None:
        raise InputError(f"{Path.cwd()} is in no workspace. Change to the folder that has conf/.")
    metadata = bootstrap_project(workspace)
    session = KedroSession.create(workspace, env=study)
    with session:
        return metadata, session.load_context().catalog
