from functools import partial

from siteloads.campaign.channels import Channels
from siteloads.core.site_conditions import LazySites
from siteloads.core.tables import Table
from siteloads.datasets.results import LazyTables
from siteloads.formats.console import progress, show_table, warn_of
from siteloads.lifetime.cycles.assessment import assess_cycles
from siteloads.lifetime.each_site import by_site, each_site
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.design import DesignSettings
from siteloads.report.page.cautions import distrust
from siteloads.report.page.document import render_page
from siteloads.report.studies import cyclic, cyclic_exports
from siteloads.study.cyclic import CyclicSettings
from siteloads.study.recipe import recipe_of
from siteloads.surrogates.cycles.fitting import fit_cycles
from siteloads.surrogates.cycles.model import CyclicModel
from siteloads.surrogates.cycles.runs import CountedRuns
from siteloads.surrogates.cycles.settings import Training
from siteloads.surrogates.cycles.validation import compare, cross_validation, doubts
from siteloads.surrogates.fitting import Recipe
from siteloads.surrogates.settings import SurrogateSettings, ValidationSettings
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts

Tables = dict[str, Table]


def train_cyclic_model(
    settings: Training,
    runs: CountedRuns,
    turbine: TurbineFacts | None,
    physics: Turbine | None,
    design: DesignSettings | None,
    surrogate: SurrogateSettings,
) -> CyclicModel:
    recipe = recipe_of(surrogate, turbine, physics, design)
    with progress("Learning cycles") as advance:
        return fit_cycles(settings, recipe, runs.of_role("train", surrogate.exclude), advance)


def validate_cyclic_model(
    settings: Training,
    model: CyclicModel,
    runs: CountedRuns,
    surrogate: SurrogateSettings,
    validation: ValidationSettings,
) -> Tables:
    """On the test cases, or else by refits with the model's bounds, trend and threshold."""
    if len(tested := runs.of_role("test", surrogate.exclude)):
        trials, how = [(model, tested)], f"the {len(tested):,} runs of the test cases"
    else:
        same = settings.model_copy(update={"anchor": model.anchor})
        fit = partial(fit_cycles, same, Recipe.of(model.sizes))
        training = runs.of_role("train", surrogate.exclude)
        trials = cross_validation(training, fit, validation.folds, validation.seed)
        how = f"{validation.folds}-fold cross-validation"
    about = {"how": how, "seed": model.sizes.seed}
    return {name: Table(rows, about=about) for name, rows in compare(trials).items()}


def assess_cyclic_loads(
    model: CyclicModel,
    validation: Tables,
    sites: LazySites,
    settings: CyclicSettings | None,
    channels: Channels,
    life: LifetimeSettings,
) -> tuple[Tables, LazyTables]:
    asked = settings or CyclicSettings()
    ultimate = {name: x for name, one in channels.root.items() if (x := one.ultimate_load)}
    with progress("Assessing cycles") as advance:
        found = each_site(
            sites,
            lambda site: assess_cycles(model, site, life, asked.anchor, asked.details, ultimate),
            advance,
        )
    records = {site: tables.pop("records").copy for site, tables in found.items()}
    soil = asked.anchor.model if asked.anchor else None
    found = {"": {"findings": doubts(validation, model, soil)}, **found}
    about = {
        "seed": model.sizes.seed,
        "years": life.years,
        "availability": life.availability,
        "anchor": model.anchor.model_dump() if model.anchor else None,
    }
    tables = {}
    for name in dict.fromkeys(name for own in found.values() for name in own):
        if each := {site: own[name] for site, own in found.items() if len(own.get(name, ()))}:
            tables[name] = Table(by_site(each), about=about)
    return tables, records


def write_cyclic_report(results: Tables, validation: Tables) -> dict[str, bytes]:
    for title, cells in cyclic.answer_tables(results):
        show_table(title, cells)
    warn_of(distrust(results["findings"].rows))
    page = render_page("Load cycles", cyclic.sections(results, validation))
    return {"cyclic_loads.html": page, **cyclic_exports.files(results)}
