from dataclasses import replace
from functools import partial

import pandas as pd

from siteloads.campaign.channels import Channels
from siteloads.campaign.turbine import design_spaces
from siteloads.core.errors import InputError, listing
from siteloads.datasets.results import LazyTables
from siteloads.formats.console import progress, say, show_table
from siteloads.lifetime.cycles.assessment import assess_cycles
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.design import DesignSettings
from siteloads.study.cyclic import CyclicSettings
from siteloads.surrogates.cycles.fitting import fit_cycles, refitted
from siteloads.surrogates.cycles.model import CyclicModel
from siteloads.surrogates.cycles.runs import CountedRuns
from siteloads.surrogates.cycles.settings import Training
from siteloads.surrogates.cycles.validation import compare, cross_validation, doubts
from siteloads.surrogates.settings import SurrogateSettings, ValidationSettings
from siteloads.turbine.facts import TurbineFacts

Tables = dict[str, pd.DataFrame]


def train_cyclic_model(
    settings: Training,
    runs: CountedRuns,
    turbine: TurbineFacts | None,
    design: DesignSettings | None,
    surrogate: SurrogateSettings,
) -> CyclicModel:
    with progress("Learning cycles") as advance:
        model = fit_cycles(
            runs.of_role("train", surrogate.exclude),
            runs.features,
            settings,
            surrogate.seed,
            advance,
            method=surrogate.method,
            options=surrogate.options,
            space=design_spaces(design, turbine) if design else None,
        )
    findings = runs.findings.copy()
    if surrogate.exclude:
        findings.notes.append(f"Left out as asked: {listing(surrogate.exclude, most=50)}.")
    facts = turbine.facts if turbine else {}
    known = {"turbine": facts, "duration": model.run_seconds, **findings.as_attrs()}
    return replace(model, sizes=model.sizes.with_metadata(known))


def validate_cyclic_model(
    settings: Training,
    model: CyclicModel,
    runs: CountedRuns,
    surrogate: SurrogateSettings,
    validation: ValidationSettings,
) -> Tables:
    """On the test cases, or else by cross-validation."""
    tested = runs.of_role("test", surrogate.exclude)
    if len(tested):
        tables, how = compare([(model, tested)]), f"the {len(tested):,} runs of the test cases"
    else:
        training, fit = runs.of_role("train", surrogate.exclude), partial(refitted, model, settings)
        folds = cross_validation(
            training, model.sizes.features, fit, validation.folds, validation.seed
        )
        tables, how = compare(list(folds)), f"{validation.folds}-fold cross-validation"
    tables["scores"].attrs = {"how": how, "seed": model.sizes.seed}
    return tables


def assess_cyclic_loads(
    model: CyclicModel,
    validation: Tables,
    sites: LazyTables,
    settings: CyclicSettings | None,
    channels: Channels,
    life: LifetimeSettings,
) -> tuple[Tables, LazyTables]:
    asked = settings or CyclicSettings()
    ultimate = {name: x for name, one in channels.root.items() if (x := one.ultimate_load)}
    found = {
        "": {"findings": doubts(validation, model, asked.anchor.model if asked.anchor else None)}
    }
    with progress("Assessing cycles") as advance:
        for done, (site, read) in enumerate(sites.items(), start=1):
            try:
                found[site] = assess_cycles(
                    model, read(), life, asked.anchor, asked.details, ultimate
                )
            except InputError as error:
                raise InputError(f"Site {site!r}: {error}") from None
            advance(done / len(sites))
    records = {site: found[site].pop("records").copy for site in sites}
    tables = {}
    for name in dict.fromkeys(name for own in found.values() for name in own):
        if each := {site: own[name] for site, own in found.items() if len(own.get(name, ()))}:
            table = pd.concat(each, names=["site"]).reset_index(level="site")
            tables[name] = table.reset_index(drop=True)
            tables[name].attrs = {
                "seed": model.sizes.seed,
                "years": life.years,
                "availability": life.availability,
                "anchor": model.anchor.model_dump() if model.anchor else None,
            }
    return tables, records


def write_cyclic_report(results: Tables, validation: Tables) -> dict[str, bytes]:
    from siteloads.report import cyclic, cyclic_exports
    from siteloads.report.page import render_page
    from siteloads.report.wording import distrust

    for title, cells in cyclic.answer_tables(results):
        show_table(title, cells)
    for text in distrust(results["findings"]):
        say(f"Warning: {text}", style="yellow")
    page = render_page("Load cycles", cyclic.sections(results, validation))
    return {"cyclic_loads.html": page, **cyclic_exports.files(results)}
