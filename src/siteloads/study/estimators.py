"""The settings of the pipelines importance_sampling, extreme_loads and short_case_list."""

from siteloads.core.schema import Schema
from siteloads.lifetime.estimators.extremes_conditions import ExtremesSettings
from siteloads.lifetime.estimators.importance import ImportanceSettings
from siteloads.planning.lumped.short_list import ShortListSettings


class EstimatorSettings(Schema):
    """One section for each of those pipelines."""

    importance: ImportanceSettings = ImportanceSettings()
    """Of the pipeline `importance_sampling`."""
    extremes: ExtremesSettings = ExtremesSettings()
    """Of the pipeline `extreme_loads`."""
    short_list: ShortListSettings = ShortListSettings()
    """Of the pipeline `short_case_list`."""
