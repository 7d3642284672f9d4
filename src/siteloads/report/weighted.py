"""The page of a plain weighted sum."""

from siteloads.core.tables import Table as Result
from siteloads.report.answers import legend
from siteloads.report.page import Block, Items, Section, Table, render_page
from siteloads.report.studies import how_made
from siteloads.report.wording import answer_table, verdicts


def weighted_page(result: Result) -> bytes:
    loads = result.rows
    title, cells = answer_table(loads)
    answer: list[Block] = [
        f"{title}, as the weighted sum over the case list. {legend(result)}",
        Table(cells, marked=(loads["life_years"] < loads["years"]).tolist()),
        " ".join(verdicts(loads)),
        Items(result.findings.warnings, "warning"),
    ]
    sections = [Section("Answers", answer), how_made(result, title="Assumptions")]
    return render_page("Lifetime fatigue loads of a case list", sections)
