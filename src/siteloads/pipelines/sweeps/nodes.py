from siteloads.analysis.settings import AnalysisSettings
from siteloads.analysis.sweeps import sweep
from siteloads.campaign.choice import chosen_surrogate
from siteloads.core.load_table import LoadTable
from siteloads.core.tables import Table
from siteloads.formats.exports import csv_bytes, stamped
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
    from siteloads.report.sweeps import sweeps_page

    page = sweeps_page(curves, seeds.rows)
    files = {"sweeps.html": page, "sweeps.csv": csv_bytes(stamped(curves))}
    return files | ({"sweep_seeds.csv": csv_bytes(stamped(seeds))} if len(seeds.rows) else {})
