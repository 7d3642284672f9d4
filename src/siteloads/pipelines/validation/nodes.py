import pandas as pd

from siteloads.core.load_table import ROLES, LoadTable
from siteloads.core.tables import Table
from siteloads.formats.console import progress
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.settings import ValidationSettings
from siteloads.surrogates.validation.unseen import validation_tables


def validate_surrogate(
    model: Surrogate, table: LoadTable, settings: ValidationSettings
) -> tuple[Table, ...]:
    runs = pd.concat([table.of_role(role, model.metadata["exclude"]) for role in ROLES])
    with progress("Cross-validating") as advance:
        return validation_tables(model, runs, settings, advance)
