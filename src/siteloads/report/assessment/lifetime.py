"""The main report."""

from collections.abc import Sequence

from siteloads.core.tables import Table
from siteloads.lifetime.assessment import Results
from siteloads.planning.next_cases import Plan
from siteloads.report.assessment import answers, conditions, damage, history, record
from siteloads.report.assessment.farm import at_the_worst, farm_sections
from siteloads.report.assessment.first_screen import first_screen
from siteloads.report.assessment.inputs import inputs
from siteloads.report.assessment.next_cases import next_section, next_step
from siteloads.report.assessment.reliability import reliability
from siteloads.report.assessment.standing import is_farm
from siteloads.report.assessment.suitability import suitability
from siteloads.report.assessment.validation import own_validation, validation
from siteloads.report.page.document import render_page
from siteloads.report.studies import cyclic
from siteloads.report.studies.cyclic import Tables
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.validation.gates import UNVALIDATED


def lifetime_page(
    model: Surrogate,
    results: Results,
    validated: Sequence[Table | None] | None,
    cycles: tuple[Tables, Tables] | None = None,
    farm: Sequence[Table] | None = None,
    plan: Plan | None = None,
) -> bytes:
    """`validated` are the `ValidationTables`, as far as there are any. `farm` are `FarmTables`.
    `cycles` are the results and the validation of a study of load cycles.

    Of a farm, the sections on one turbine's damage show the worst turbine at each place.
    """
    loads, findings, checks = results.loads, results.findings.rows, results.checks.rows
    if is_farm(loads.rows):
        first, one = farm_sections(results, farm), at_the_worst(results)
    else:
        first, one = [answers.answers(loads, checks, results.details.rows)], results
        first += [answers.sites_compared(loads), suitability(loads, checks)]
    own = own_validation(model, validated)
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
        validation(model, own, warn=UNVALIDATED not in set(findings["text"])),
        *(cyclic.sections(*cycles, warn=False) if cycles else ()),
        inputs(results, model, farm),
        record.data_checks(findings, model),
        record.assumptions(loads, findings, model),
        record.provenance(loads, model),
    ]
    scores, of_cycles = own[2] if own else None, cycles[0] if cycles else {}
    screen = first_screen(model, results, scores, of_cycles, farm, next_step(plan))
    return render_page("Lifetime fatigue loads", page, screen)
