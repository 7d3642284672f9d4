import pandas as pd

from siteloads.analysis.settings import AnalysisSettings
from siteloads.analysis.sweeps import sweep
from siteloads.campaign.choice import chosen_surrogate
from siteloads.campaign.study_rows import main_targets
from siteloads.formats.exports import csv_bytes, stamped
from siteloads.surrogates.model import Surrogate


def sweep_features(
    trained: Surrogate | None,
    users: Surrogate | None,
    table: pd.DataFrame | None,
    analysis: AnalysisSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    model, settings = chosen_surrogate(trained, users), analysis.sweeps
    runs = model.training.assign(role="train")
    if table is not None:
        runs = table[~table["case_id"].isin(model.metadata.get("exclude", []))]
        runs.attrs = {}  # pandas copies them in every operation
    features = settings.features or model.features
    results = sweep(model, runs, main_targets(model), features, settings.through, settings.points)
    for result in results:
        result.attrs = {
            "method": model.method,
            "features": model.features,
            "units": model.units,
            "seed": model.seed,
        }
    return results


def report_sweeps(curves: pd.DataFrame, seeds: pd.DataFrame) -> dict[str, bytes]:
    from siteloads.report.sweeps import sweeps_page

    files = {"sweeps.html": sweeps_page(curves, seeds), "sweeps.csv": csv_bytes(stamped(curves))}
    return files | ({"sweep_seeds.csv": csv_bytes(stamped(seeds))} if len(seeds) else {})
