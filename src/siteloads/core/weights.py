"""The share of a life that each record of a site stands for."""

import calendar

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings, percent

DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
LONGEST_RECORD_HOURS = 6.0  # no sea state lasts longer, and no common hindcast is coarser
THIN_MONTH_HOURS = 72.0


def hours_covered(time: pd.DatetimeIndex) -> Floats:
    """The hours from each record to the next. Before a gap, the usual step thereabouts.

    Records may come in any order. Those of one instant share its hours.
    """
    if time.hasnans:
        raise InputError(
            f"Row {int(time.isna().argmax())} of the conditions has no time. Remove the rows "
            "without one, or pass `weights`."
        )
    instants, position, repeats = np.unique(
        time.as_unit("ms").asi8, return_inverse=True, return_counts=True
    )
    if instants.size == 1:
        return np.full(time.size, 1 / time.size)
    steps = np.diff(instants) / 3.6e6
    # A running median follows a change of step exactly, and ignores gaps.
    usual = pd.Series(steps).rolling(25, center=True, min_periods=1).median().to_numpy()
    hours = np.append(np.where(steps > 1.5 * usual, usual, steps), usual[-1])
    return (np.minimum(hours, LONGEST_RECORD_HOURS) / repeats)[position]


def life_shares(time: pd.DatetimeIndex, findings: Findings | None = None) -> Floats:
    """Weights that sum to 1: by time covered, and so that each calendar month has its days.

    A few hours cannot stand for a month. A month with less than `THIN_MONTH_HOURS`, and less than
    a tenth of the fullest month, keeps only that part of its days.
    """
    hours = hours_covered(time)
    month = time.month.to_numpy() - 1
    covered = np.bincount(month, hours, minlength=12).astype(float)
    enough = min(THIN_MONTH_HOURS, 0.1 * covered.max())
    days = DAYS_IN_MONTH * np.minimum(covered / enough, 1.0)
    if findings is not None:
        _report_coverage(time, hours, covered, enough, findings)
    return hours / covered[month] * days[month] / days.sum()


def _report_coverage(
    time: pd.DatetimeIndex, hours: Floats, covered: Floats, enough: float, findings: Findings
) -> None:
    order = np.argsort(time.asi8, kind="stable")
    ordered = time[order]
    steps = np.diff(ordered.as_unit("ms").asi8) / 3.6e6
    gaps = (steps - hours[order][:-1]).clip(min=0.0)
    span = steps.sum() + hours[order][-1]
    text = (
        f"{time.size:,} records from {ordered[0]:%Y-%m-%d} to {ordered[-1]:%Y-%m-%d} cover "
        f"{percent(min(hours.sum() / span, 1.0))} of that time"
    )
    if count := int((gaps > 1e-6).sum()):
        longest = int(gaps.argmax())
        text += (
            f", with {count:,} gaps; the longest is {gaps[longest]:,.1f} h from "
            f"{ordered[longest]:%Y-%m-%d}"
        )
    findings.notes.append(f"{text}. They are weighted by time covered and by calendar month.")

    names = np.array(calendar.month_name[1:])
    if (empty := names[covered == 0]).size:
        findings.warnings.append(
            f"No record falls in {listing(empty, most=11)}. The other months stand for the whole "
            "year, so the seasons are out of balance: add a full year of records."
        )
    if (thin := names[(covered > 0) & (covered < enough)]).size:
        findings.warnings.append(
            f"Less than {enough:.3g} h of records fall in {listing(thin, most=11)}: too little to "
            "stand for a month, so the other months weigh more. Add a full year of records."
        )
