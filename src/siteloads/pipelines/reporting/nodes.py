import pandas as pd

from siteloads.api.farms import FarmSettings
from siteloads.campaign.choice import chosen_surrogate
from siteloads.core.errors import InputError
from siteloads.core.tables import Table
from siteloads.lifetime.assessment import Results
from siteloads.lifetime.farm.results import FarmTables
from siteloads.planning.next_cases import plan_cases
from siteloads.report.assessment.files import result_files
from siteloads.report.assessment.lifetime import lifetime_page
from siteloads.surrogates.model import Surrogate


def write_report(
    loads: Table,
    findings: Table,
    drivers: Table,
    sections: Table,
    samples: Table,
    details: Table | None,
    by_year: Table | None,
    history: Table | None,
    storms: Table | None,
    points: Table | None,
    checks: Table | None,
    of_farm: dict[str, Table] | None,
    farm: FarmSettings | None,
    trained: Surrogate | None,
    users: Surrogate | None,
    predictions: Table | None,
    comparison: Table | None,
    scores: Table | None,
    suspects: Table | None,
    cyclic_results: dict[str, Table] | None,
    cyclic_validation: dict[str, Table] | None,
) -> dict[str, bytes]:
    # Results of an earlier release lack these.
    later = [
        x or Table(pd.DataFrame()) for x in (details, by_year, history, storms, points, checks)
    ]
    results = Results(loads, findings, drivers, sections, samples, *later)
    tables = None
    if farm:
        if not of_farm:
            raise InputError("The study's farm has no results. Run lifetime_assessment.")
        results = Results(*(of_farm[name] for name in Results._fields))
        tables = FarmTables(*(of_farm[name] for name in FarmTables._fields))
    model = chosen_surrogate(trained, users)
    plan = plan_cases(model, results)
    page = lifetime_page(
        model,
        results,
        (predictions, comparison, scores, suspects),
        (cyclic_results, cyclic_validation) if cyclic_results and cyclic_validation else None,
        tables,
        plan,
    )
    return {"report.html": page, **result_files(results, tables, plan)}
