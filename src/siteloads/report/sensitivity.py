"""The page of Sobol indices."""

from typing import Any

import pandas as pd

from siteloads.core.tables import Table as Result
from siteloads.report.figures import colour, panels, place, plain
from siteloads.report.page import Block, Figure, Heading, Items, Section, Table, render_page
from siteloads.report.studies import how_made

COLUMNS = 4
TITLES = {"design": "Over the design", "runs": "Over the training runs", "site": "At {}"}


def sensitivity_page(result: Result) -> bytes:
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
            blocks += [
                Figure(_bars(own), "Sobol indices, with 95 % intervals of their sampling error."),
                "Total indices, and first-order ones in brackets:",
                Table(_cells(own)),
            ]
        sections.append(Section(TITLES[str(over)].format(site), blocks))
    made = how_made(
        result,
        f"The indices are those of the `{result.about['method']}` surrogate, by Saltelli's and "
        f"Jansen's estimators on {result.about['samples']:,} Sobol points. The intervals leave "
        "out the surrogate's own error.",
    )
    return render_page("Sensitivity of the loads", [*sections, made])


def _cells(rows: pd.DataFrame) -> pd.DataFrame:
    pairs = zip(rows["total"], rows["first"], strict=True)
    texts = rows.assign(text=[f"{total:z.2f} ({first:z.2f})" for total, first in pairs])
    return pd.DataFrame(
        {
            "Target": target,
            **dict(zip(own["feature"].str.replace("_", " "), own["text"], strict=True)),
        }
        for target, own in texts.groupby("target", sort=False)
    )


def _bars(rows: pd.DataFrame) -> Any:
    targets = rows["target"].unique()
    height = 70 + 24 * rows["feature"].nunique()
    titles = [plain(target) for target in targets]
    grid = {"shared_yaxes": True, "horizontal_spacing": 0.03}
    figure = panels(len(targets), COLUMNS, height=height, titles=titles, **grid)
    for position, target in enumerate(targets):
        own = rows[rows["target"] == target]
        for number, (kind, name) in enumerate((("total", "total"), ("first", "first order"))):
            figure.add_bar(
                x=own[kind],
                y=own["feature"].map(plain),
                error_x={"array": own[f"{kind}_error"], "width": 0, "thickness": 1},
                orientation="h",
                marker_color=colour(number),
                name=name,
                legendgroup=kind,
                showlegend=position == 0,
                **place(position, COLUMNS),
            )
    figure.update_xaxes(range=[0, 1.05])
    figure.update_yaxes(type="category", autorange="reversed")
    return figure
