"""A campaign in the built-in simulator."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from siteloads.campaign.execution.maps import map_in_order
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.sources import BuiltinSource, Case
from siteloads.campaign.user_tables import SEEDS
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.quantities import STATISTICS
from siteloads.core.sampling import distinct_seeds
from siteloads.fatigue.statistics import load_statistics


def with_seeds(cases: pd.DataFrame, seed: int = 0) -> pd.DataFrame:
    """With both seeds: the cases' own at `seed` 0, and else others that follow from `seed`."""
    seeded = {}
    for offset, name in enumerate(SEEDS):
        if name not in cases:
            seeded[name] = distinct_seeds(2 * np.arange(len(cases)) + offset, seed)
            continue
        own = pd.to_numeric(cases[name], errors="coerce").to_numpy(dtype=float)
        if (faulty := np.flatnonzero(~np.isfinite(own) | (own != own.round()))).size:
            raise InputError(
                f"Row {faulty[0] + 1} of the cases has the {name} {cases[name].iloc[faulty[0]]!r}. "
                "Give a whole number, or remove the column."
            )
        whole = own.astype(np.int64) % 2**32  # TurbSim's seeds may be negative
        seeded[name] = distinct_seeds(whole, seed) if seed else whole
    return cases.assign(**seeded)


def check_cases(
    cases: pd.DataFrame,
    source: BuiltinSource,
    execution: ExecutionSettings,
    progress: Callable[[float], None] | None = None,
) -> pd.DataFrame:
    """The cases with the simulator's `cautions`, and a `cause` where it cannot run one."""
    source.simulator  # noqa: B018 - a fault of the turbine is no case's failure
    records = cases.to_dict("records")
    found = list(map_in_order(partial(_check, source), records, execution, progress))
    checked = _with_cautions(cases, [cautions for cautions, _ in found], source)
    return checked.assign(cause=[cause for _, cause in found])


def _with_cautions(
    cases: pd.DataFrame, found: list[Sequence[str]], source: BuiltinSource
) -> pd.DataFrame:
    checked = cases.assign(cautions=[" ".join(cautions) for cautions in found])
    findings = Findings.of(cases.attrs)
    findings.notes.append(
        f"The loads are from the built-in model of {source.turbine.name}, which is linear: it is "
        "for screening, not for certification."
    )
    counts = Counter(caution for cautions in found for caution in cautions)
    findings.warnings += [
        f"In {count:,} of {len(cases):,} simulated cases: {caution}"
        for caution, count in counts.most_common()
    ]
    checked.attrs = findings.as_attrs()
    return checked


def simulate_table(conditions: pd.DataFrame, source: BuiltinSource, seed: int) -> pd.DataFrame:
    """The conditions with seeds, cautions and statistics. A row that cannot be run is an error."""
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"The seed is a whole number of 0 or more, not {seed!r}.")
    if conditions.empty:
        raise InputError("The conditions have no rows. Give one for each run.")
    source.simulator  # noqa: B018 - a fault of the turbine is no row's
    cases = with_seeds(conditions, seed)
    labelled = list(zip(cases.index, cases.to_dict("records"), strict=True))
    found = list(map_in_order(partial(_run, source), labelled, ExecutionSettings()))
    cases = _with_cautions(cases, [cautions for cautions, _ in found], source)
    loads = pd.DataFrame([statistics for _, statistics in found])
    table = cases.assign(**{name: loads[name].to_numpy() for name in loads})
    table.attrs = cases.attrs | {
        "units": {f"{n}_{one}": c.unit for n, c in source.channels.items() for one in STATISTICS},
        "exponents": {f"{name}_del": channel.m for name, channel in source.channels.items()},
    }
    return table


def _run(source: BuiltinSource, row: tuple[object, Case]) -> tuple[Sequence[str], dict[str, float]]:
    """Cautions and signals in one go, so that they share a linearisation."""
    label, case = row
    counting = {name: channel.counting for name, channel in source.channels.items()}
    try:
        return source.cautions(case), load_statistics(source.signals(case), counting)
    except InputError as error:
        raise InputError(f"The row labelled {label} cannot be simulated: {error}") from None


def _check(source: BuiltinSource, case: Case) -> tuple[tuple[str, ...], str]:
    try:
        return tuple(source.cautions(case)), ""
    except InputError as error:
        return (), str(error)
