from siteloads.analysis.settings import AnalysisSettings
from siteloads.analysis.sweeps import sweep
from siteloads.campaign.choice import chosen_surrogate
from siteloads.core.load_table import LoadTable
from siteloads.core.tables import Table
from siteloads.formats.exports import as_files
from siteloads.report.studies.sweeps import sweeps_page
from siteloads.surrogates.model import Surrogate


def sweep_features(
    trained: Surrogate | None,
    users: Surrogate | None,
    table: LoadTable | None,
    analysis: AnalysisSettings,
) -> tuple[Table, ...]:
    model, settings = chosen_surrogate(trained, users), analysis.sweeps
    runs = model.training.assign(role="train")
    if table is not None:
        runs = table.rows[~table.rows["case_id"].isin(model.metadata.get("exclude", []))]
    features = settings.features or model.features
    results = sweep(model, runs, model.main_targets, features, settings.through, settings.points)
    about = {"method": model.method, "features": model.features, "seed": model.seed}
    return tuple(Table(rows, model.units, about=about) for rows in results)


def report_sweeps(curves: Table, seeds: Table) -> dict[str, bytes]:
    files = {"sweeps.html": sweeps_page(curves, seeds.rows), "sweeps.csv": curves}
    return as_files(files | ({"sweep_seeds.csv": seeds} if len(seeds.rows) else {}))
