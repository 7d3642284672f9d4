"""Quality gates: what a surrogate's validation scores must reach before it is trusted."""

from collections.abc import Iterator
from typing import Any, Literal

import pandas as pd
from pydantic import Field, NonNegativeFloat, PositiveFloat

from siteloads.core.errors import InputError, listing
from siteloads.core.findings import percent
from siteloads.core.schema import Schema
from siteloads.core.tables import Table
from siteloads.surrogates.model import Surrogate

UNVALIDATED = (
    "This surrogate has no validation here. Run the pipeline validation, give `assess` the result "
    "of `validate`, or ask the surrogate's maker for theirs."
)


class Gates(Schema):
    """Limits that each state and channel must keep. A limit of `null` is no gate.

    A surrogate with no validation fails as a whole.
    """

    min_r2: float | None = Field(default=0.7, le=1)
    """The lowest cross-validated R² against single runs."""
    max_load_error: NonNegativeFloat | None = 0.02
    """The largest error of the power-mean load, as a share of it."""
    coverage: tuple[float, float] | None = (0.8, 0.97)
    """The lowest and the highest share of unseen runs in their 90 % interval."""
    max_d_w2: PositiveFloat | None = None
    """The largest 2-Wasserstein distance to repeated seeds, over their standard deviation."""
    standard_errors: NonNegativeFloat = 2.0
    """The allowance for chance in the load error and the coverage."""
    on_failure: Literal["warn", "stop"] = "warn"
    """Whether a failed gate is a warning at the top of the report, or stops the run."""


def gate_findings(model: Surrogate, scores: Table | None, gates: Gates) -> list[tuple[str, str]]:
    """Each failure as its target and a sentence; or an error, if a failure is to stop the run.

    Having no scores of its own is a failure of the whole surrogate, whose target is ''. Outliers
    are reported too, but stop nothing.
    """
    own = scores if scores is not None and scores.about["surrogate"] == model.fingerprint else None
    if own is None:
        failures = [("", UNVALIDATED)]
    else:
        failures = [
            (row["target"], f"The {row['state']} surrogate fails a quality gate: {failure}.")
            for row in own.rows.to_dict("records")
            for failure in _failures(row, gates)
        ]
    if failures and gates.on_failure == "stop":
        lines = "".join(f"\n  {target or 'All'}: {text}" for target, text in failures)
        raise InputError(
            "The surrogate does not pass `gates`. Add runs, try another method, or set "
            f"`gates.on_failure` to warn.{lines}"
        )
    if own is not None and (suspects := own.about["suspects"]):
        text = f"These outliers lie far from their prediction, and are kept: {listing(suspects)}."
        if (effect := own.about.get("suspects_effect")) is not None:
            most = "up to " * (effect >= 1e-4) + percent(effect)
            text += f" They change the mean damage of the runs by {most}."
        text += " If one went numerically wrong, name it under `surrogate.exclude`."
        failures.append(("", text))
    return failures


def _failures(row: dict[Any, Any], gates: Gates) -> Iterator[str]:
    if gates.min_r2 is not None and not row["r2"] >= gates.min_r2:
        yield f"its cross-validated R² is {row['r2']:.3f}, below {gates.min_r2:g}"
    if gates.max_load_error is not None and pd.notna(row["m"]):
        limit = gates.max_load_error + gates.standard_errors * row["load_error_se"]
        if not abs(row["load_error"]) <= limit:
            yield f"its power-mean load is {row['load_error']:+.1%} off, more than {limit:.1%}"
    if gates.coverage is not None:
        chance = gates.standard_errors * (0.9 * 0.1 / row["rows"]) ** 0.5
        if not gates.coverage[0] - chance <= row["coverage_90"] <= gates.coverage[1] + chance:
            yield f"its 90 % intervals hold {row['coverage_90']:.0%} of unseen runs"
    if gates.max_d_w2 is not None:
        if pd.isna(row.get("d_w2")):
            yield "it has no d_W2, which needs test conditions with repeated seeds"
        elif row["d_w2"] > gates.max_d_w2:
            yield f"its d_W2 is {row['d_w2']:.2f}, above {gates.max_d_w2:g}"
