"""How far a sum of damage over a site's rows can be trusted."""

import numpy as np

from siteloads.core.arrays import Floats, Integers
from siteloads.core.damage_rates import Exposure
from siteloads.core.errors import listing
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import Z_95
from siteloads.lifetime.load import NOTABLE_DAMAGE_SHARE, WIDE
from siteloads.lifetime.settings import Life
from siteloads.lifetime.surrogate_error import model_error
from siteloads.surrogates.cycles.model import CyclicModel, size_of


def size_half_width(
    model: CyclicModel,
    channel: str,
    exposure: Exposure,
    rows: Integers,
    damage: Floats,
    findings: Findings,
) -> float:
    """The surrogate's 95 % half-width of the logarithm of all ranges, where `rows` do `damage`."""
    target = size_of(channel)
    m, shares = model.sizes.exponents[target], np.bincount(rows, damage, len(exposure.rows))
    width = Z_95 * model_error(model.sizes, target, m, exposure, shares / shares.sum()) / m
    if width > WIDE:
        findings.warnings.append(
            f"The surrogate alone leaves the ranges open by ±{percent(width)}. Simulate more cases "
            "like those that do the damage."
        )
    return width


def outside_share(
    exposure: Exposure, rows: Integers, damage: Floats, life: Life, what: str, findings: Findings
) -> float:
    """The share of `damage` that is done outside the training bounds, which is also reported."""
    share = float(damage[exposure.outside[rows]].sum() / damage.sum())
    if share:
        each = listing(f"{name} {percent(x)}" for name, x in exposure.outside_by_feature.items())
        treated = "clamped to them" if life.outside_bounds == "clamp" else "extrapolated"
        (findings.warnings if share > NOTABLE_DAMAGE_SHARE else findings.notes).append(
            f"{percent(share)} of {what} is done outside the training bounds (of the site's time: "
            f"{each}). Those records are {treated}."
        )
    return share
