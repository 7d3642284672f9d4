"""The page of Sobol indices."""

import pandas as pd

from siteloads.core.tables import Table
from siteloads.report.page.document import Block, Cells, Heading, Items, Section, render_page
from siteloads.report.page.plot import Plot, error_bars, plain
from siteloads.report.studies.shared import how_made

TITLES = {"design": "Over the design", "runs": "Over the training runs", "site": "At {}"}


def sensitivity_page(result: Table) -> bytes:
    indices = result.rows
    reading: list[Block] = [
        "An index is a share of the variance of the mean load. The first-order index is what a "
        "feature does alone, and the total index adds all that it does together with others. A "
        "feature whose total index is near 0 could be held fixed.",
        "Features depend on one another, so their order matters: each is credited with what it "
        "adds to those before it. The wind speed, which comes first, is also credited with the "
        "turbulence and waves that go with it.",
        Items(result.findings.warnings, "warning"),
    ]
    sections = [Section("How to read it", reading)]
    for (over, site), rows in indices.groupby(["over", "site"], sort=False):
        blocks: list[Block] = []
        for state, own in rows.groupby("state", sort=False):
            blocks += [Heading(str(state).capitalize())] if indices["state"].nunique() > 1 else []
            blocks += [_bars(own), "Total indices, and first-order ones in brackets:", _cells(own)]
        sections.append(Section(TITLES[str(over)].format(site), blocks))
    made = how_made(
        result,
        f"The indices are those of the `{result.about['method']}` surrogate, by Saltelli's and "
        f"Jansen's estimators on {result.about['samples']:,} Sobol points. The intervals leave "
        "out the surrogate's own error.",
    )
    return render_page("Sensitivity of the loads", [*sections, made])


def _cells(rows: pd.DataFrame) -> Cells:
    lines: dict[object, dict[str, object]] = {}
    for one in rows.itertuples():
        line = lines.setdefault(one.target, {"Target": one.target})
        line[str(one.feature)] = f"{one.total:z.2f} ({one.first:z.2f})"
    return Cells(list(lines.values()))


def _bars(rows: pd.DataFrame) -> Plot:
    caption = "Sobol indices, with 95 % intervals of their sampling error."
    plot = Plot(caption, columns=4, height=70 + 24 * rows["feature"].nunique(), shared_y=True)
    for target, own in rows.groupby("target", sort=False):
        panel = plot.panel(title=target)
        panel.x["range"] = [0, 1.05]
        panel.y |= {"type": "category", "autorange": "reversed"}
        for kind, name in (("total", "total"), ("first", "first order")):
            bars = panel.add("bar", own[kind], own["feature"].map(plain), name, orientation="h")
            hatched = {"shape": "/" * (kind == "first"), "size": 4, "solidity": 0.5}
            bars["marker"] = {"color": plot.colour(name), "pattern": hatched}
            bars["error_x"] = error_bars(own[f"{kind}_error"], own[f"{kind}_error"])
    return plot
