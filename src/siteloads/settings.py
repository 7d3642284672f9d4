"""Kedro's settings."""

import warnings

from siteloads.datasets.provenance import ProvenanceHooks
from siteloads.study.config_loader import DEMO, StudyConfigLoader
from siteloads.workspace.hooks import ConsoleHooks, RepeatableHooks

# Kedro still uses these, and a user can do nothing about it.
warnings.filterwarnings("ignore", "Accessing the 'model_fields' attribute on the instance")
warnings.filterwarnings("ignore", r"register_new_resolver\(\) is deprecated")

HOOKS = (ConsoleHooks(), ProvenanceHooks(), RepeatableHooks())
# kedro-viz needs no hooks to show the lineage, and its own write files that two runs would share.
DISABLE_HOOKS_FOR_PLUGINS = ("kedro-telemetry", "kedro-viz")

CONFIG_LOADER_CLASS = StudyConfigLoader
CONFIG_LOADER_ARGS = {"base_env": DEMO, "default_run_env": DEMO}
