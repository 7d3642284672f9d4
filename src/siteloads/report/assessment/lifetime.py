"""The main report."""

from collections.abc import Iterable, Sequence

from siteloads.core.tables import Table
from siteloads.lifetime.assessment import Results
from siteloads.planning.next_cases import Plan
from siteloads.report.assessment import answers, conditions, damage, history, record
from siteloads.report.assessment.farm import at_the_worst, farm_sections
from siteloads.report.assessment.next_cases import next_section
from siteloads.report.assessment.reliability import reliability
from siteloads.report.assessment.standing import is_farm
from siteloads.report.assessment.suitability import suitability
from siteloads.report.assessment.validation import validation
from siteloads.report.page.document import Section, render_page
from siteloads.surrogates.model import Surrogate


def lifetime_page(
    model: Surrogate,
    results: Results,
    validated: Sequence[Table | None] | None,
    cyclic: Iterable[Section] = (),
    farm: Sequence[Table] | None = None,
    plan: Plan | None = None,
) -> bytes:
    """`validated` are the `ValidationTables`, as far as there are any. `farm` are `FarmTables`.

    Of a farm, the sections on one turbine's damage show the worst turbine at each place.
    """
    loads, findings, checks = results.loads, results.findings.rows, results.checks.rows
    if is_farm(loads.rows):
        first, one = farm_sections(results, farm), at_the_worst(results)
    else:
        first, one = [answers.answers(loads, findings, checks, results.details.rows)], results
        first += [answers.sites_compared(loads), suitability(loads, checks)]
    page = [
        *first,
        history.life_used(one.loads.rows, one.history.rows, one.storms.rows),
        reliability(results.details.rows, results.reliability.rows),
        damage.whole_life(one.loads.rows),
        history.added_damage(one.loads.rows),
        damage.around_the_tower(one.sections.rows),
        damage.drivers(one.drivers.rows),
        conditions.over_the_bounds(one.samples.rows, one.loads.rows, model),
        next_section(plan),
        validation(model, validated),
        *cyclic,
        record.data_checks(findings, model),
        record.assumptions(loads, findings, model),
        record.provenance(loads, model),
    ]
    return render_page("Lifetime fatigue loads", page)
