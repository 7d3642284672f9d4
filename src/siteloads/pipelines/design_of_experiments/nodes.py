import pandas as pd

from siteloads.campaign.turbine import design_spaces
from siteloads.core.errors import InputError
from siteloads.core.frames import frame_of
from siteloads.core.tables import Table
from siteloads.datasets.checks import check_design
from siteloads.formats.exports import csv_bytes
from siteloads.planning.design import DesignSettings, design_cases
from siteloads.turbine.facts import TurbineFacts


def design_campaign(turbine: TurbineFacts | None, design: DesignSettings | None) -> pd.DataFrame:
    if design is None:
        raise InputError(
            "The study has no `design`. Add one to its parameters, or start from what you have: "
            "`--pipelines from_outputs` for output files, `--pipelines from_table` for a table."
        )
    spaces = design_spaces(design, turbine)
    cases = design_cases(design, spaces)
    units = {name: unit for space in spaces.values() for name, unit in space.units.items()}
    return check_design(frame_of(Table(cases, units, about={"seed": design.seed})), spaces)


def export_case_list(cases: pd.DataFrame) -> dict[str, bytes]:
    return {"case_list.csv": csv_bytes(cases)}
