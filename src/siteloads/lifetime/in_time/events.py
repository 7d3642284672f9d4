"""Start-ups, shut-downs and faults (IEC 61400-1 DLC 3.1, 4.1 and 2.4), from runs and counts."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from siteloads.core.arrays import Flags, Floats
from siteloads.core.damage_rates import Exposure
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.quantities import OPERATING, SECONDS_PER_YEAR
from siteloads.core.site_conditions import SiteConditions
from siteloads.lifetime.in_time.timeline import Timeline
from siteloads.lifetime.settings import CROSSINGS, Events

STEP_SECONDS = 600.0  # of the mean wind that starts and stops a turbine
# From one 10-minute mean to the next the wind changes by this standard deviation: m/s, and a
# share of the wind. Fitted to the year of 10-minute records that comes with PyWake.
WANDER = (0.38, 0.032)
NEAR = 2.0  # m/s; an observed start or stop this near a limit is taken to be due to it


def yearly_counts(
    exposure: Exposure, events: Events, turbine: Mapping[str, float], findings: Findings
) -> dict[str, Floats]:
    """Each record's part of the number of each event in a year. The parts add up to that number."""
    runs = pd.DataFrame(events.runs)["event"].value_counts(sort=False)
    site, names = exposure.site, list(runs.index)
    counts = {
        name: site.weight * events.per_year[name] for name in names if name in events.per_year
    }
    if counted := [name for name in names if name not in counts]:
        remedy = f"Or give {listing(counted)} under `events.per_year`."
        if not ({"cut_in", "cut_out"} <= turbine.keys() and "wind_speed" in site.rows):
            raise InputError(
                "Counting starts and stops needs the wind_speed, and the turbine's cut-in and "
                f"cut-out. Make the site with `site_conditions`. {remedy}"
            )
        timeline = Timeline.of(exposure, "Counting starts and stops", remedy)
        found = crossings(site, timeline, turbine["cut_in"], turbine["cut_out"], events)
        between = {x: found[x] for x in counted if x.endswith("_between")}
        found |= _between_limits(site, timeline.seconds, between, findings)
        counts |= {x: site.weight * found[x] / timeline.seconds * SECONDS_PER_YEAR for x in counted}
        findings.notes.append(
            f"The events {listing(counted)} are counted from the records. {_hystereses(events)}"
        )
        if timeline.seconds.max() > 1.5 * STEP_SECONDS:
            findings.notes.append(
                "Records over 10 minutes apart miss most crossings of cut-in and cut-out, so the "
                "wind between them is taken to wander as 10-minute means do."
            )
        if absent := [x for x in CROSSINGS if x not in names and found[x].any()]:
            findings.warnings.append(
                f"The records also have the events {listing(absent)}. There are no runs of those "
                "names, so they count only if another event stands for them."
            )
    findings.notes.append(
        "Each event adds its run's duration × DEL^m, with the DEL at 1 Hz and the channel's "
        "exponent. It takes no time from normal operation."
    )
    if once := list(runs.index[runs == 1]):
        findings.notes.append(
            f"The events {listing(once)} have one run each, so the interval leaves out how one "
            "such event differs from the next."
        )
    return {name: counts[name] for name in names}


def crossings(
    site: SiteConditions, timeline: Timeline, cut_in: float, cut_out: float, events: Events
) -> dict[str, Floats]:
    """How often each of `CROSSINGS` happens in each record. SCADA's state outranks the wind."""
    record = timeline.pieces(STEP_SECONDS)
    wind = _ten_minute_wind(site.rows["wind_speed"].to_numpy(dtype=float), record)
    restart = cut_out - events.cut_out_hysteresis
    if restart <= cut_in:
        raise InputError(
            f"events.cut_out_hysteresis: {events.cut_out_hysteresis:g} m/s below cut-out is not "
            "above cut-in. Give the difference from cut-out, not the wind speed of the restart."
        )
    running = _switch(wind >= cut_in, wind < cut_in - events.cut_in_hysteresis)
    running &= _switch(wind <= restart, wind > cut_out)
    low, between = wind < (cut_in + cut_out) / 2, np.zeros(len(wind), dtype=bool)
    if "scada" in site.rows:
        observed = site.rows["scada"].notna().to_numpy()[record]
        running[observed] = (site.rows["state"] == OPERATING).to_numpy()[record[observed]]
        between = observed & (wind > cut_in + NEAR) & (wind < restart - NEAR)
    change = np.diff(running.astype(np.int8), prepend=running[:1])
    places = {"at_cut_in": low & ~between, "at_cut_out": ~low & ~between, "between": between}
    return {
        f"{kind}_{place}": np.bincount(record, (change == sign) & here, len(site.rows)).astype(
            float
        )
        for kind, sign in (("start", 1), ("stop", -1))
        for place, here in places.items()
    }


def _between_limits(
    site: SiteConditions, seconds: Floats, found: dict[str, Floats], findings: Findings
) -> dict[str, Floats]:
    """The same counts, with their mean rate in SCADA's time wherever SCADA gives no state."""
    seen = site.rows["scada"].notna().to_numpy() if "scada" in site.rows else np.False_
    if not found or seen.all():
        return found
    if not seen.any():
        findings.warnings.append(
            f"Only SCADA shows the events {listing(found)}, so none is counted here. Give them "
            "under `events.per_year`, or give the site its `scada`."
        )
        return found
    findings.notes.append(
        f"Where SCADA gives no state, {listing(found)} are taken to happen as often as elsewhere."
    )
    return {
        name: np.where(seen, counts, counts.sum() * seconds / seconds[seen].sum())
        for name, counts in found.items()
    }


def _hystereses(events: Events) -> str:
    text = (
        f"A turbine stops {events.cut_in_hysteresis:g} m/s below cut-in, and starts again "
        f"{events.cut_out_hysteresis:g} m/s below cut-out."
    )
    for key in ("cut_in_hysteresis", "cut_out_hysteresis"):
        if getattr(events, key) == Events.model_fields[key].default:
            text += f" `events.{key}` is at its default, an assumption: state the controller's."
    return text


def _ten_minute_wind(speeds: Floats, record: np.ndarray) -> Floats:
    """A Brownian bridge through the records. It adds nothing to records 10 minutes apart."""
    steps = np.arange(len(record))
    known = np.flatnonzero(np.diff(record, prepend=-1))
    smooth = np.interp(steps, known, speeds[record[known]])
    walk = np.cumsum(np.random.default_rng(0).standard_normal(len(steps)))
    bridge = walk - np.interp(steps, known, walk[known])
    return smooth + (WANDER[0] + WANDER[1] * smooth) * bridge


def _switch(on: Flags, off: Flags) -> Flags:
    """A switch that stays as it is until one of the two holds. It begins as it is first set."""
    decided = on | off
    return on[np.maximum.accumulate(np.where(decided, np.arange(len(on)), decided.argmax()))]
