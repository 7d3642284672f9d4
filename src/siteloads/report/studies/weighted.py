"""The page of a plain weighted sum."""

from siteloads.core.tables import Table
from siteloads.report.assessment.answers import answer_blocks, legend
from siteloads.report.page.document import Block, Items, Section, render_page
from siteloads.report.page.wording import answer_table
from siteloads.report.studies.shared import how_made


def weighted_page(result: Table) -> bytes:
    loads = result.rows
    title, cells = answer_table(loads)
    answer: list[Block] = [
        f"{title}, as the weighted sum over the case list. {legend(result)}",
        Items(result.findings.warnings, "warning"),
        *answer_blocks(loads, cells),
    ]
    sections = [Section("Answers", answer), how_made(result, title="Assumptions")]
    return render_page("Lifetime fatigue loads of a case list", sections)
