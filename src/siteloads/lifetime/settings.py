"""What a user states about the life to assess."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import Any, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from siteloads.core.errors import InputError, suggestion
from siteloads.core.load_table import dels_of
from siteloads.core.schema import Schema
from siteloads.core.site_conditions import SiteConditions
from siteloads.fatigue.sn_curves import Detail
from siteloads.lifetime.reliability import Reliability
from siteloads.lifetime.suitability.design import DesignBasis

OutsidePolicy = Literal["extrapolate", "clamp", "refuse"]
# The events that can be counted from the records. Only SCADA shows those between the two limits.
CROSSINGS = tuple(
    f"{kind}_{place}"
    for place in ("at_cut_in", "at_cut_out", "between")
    for kind in ("start", "stop")
)


class Life(Schema):
    """What a lifetime load is taken over."""

    years: PositiveFloat = 25.0
    """The life, in years of 365.25 days."""
    n_eq: PositiveFloat = 1e7
    """The number of equivalent cycles in the life."""
    availability: float = Field(default=1.0, gt=0, le=1)
    """The share of the time between cut-in and cut-out in which the turbine operates. It idles for
    the rest."""
    outside_bounds: OutsidePolicy = "extrapolate"
    """What to do with conditions outside the training bounds. `clamp` moves them to the bounds, and
    so takes away the very turbulence that wakes add."""

    @property
    def treatment(self) -> str:
        """What records outside the bounds are, in a sentence that has named the bounds."""
        return "clamped to them" if self.outside_bounds == "clamp" else "extrapolated"


class LifetimeDetail(Detail):
    """A place that can crack: a channel, a section and an S-N curve."""

    channel: str | None = None
    """What loads it; by default the channel that has the detail's name."""
    reliability: Reliability | None = None
    """The keys of `lifetime.reliability` that differ for this detail."""


class Events(Schema):
    """Start-ups, shut-downs and faults (DLC 3.1, 4.1 and 2.4), as runs with a count a year.

    An event that is not in `per_year` is counted from the records, and must have one of these
    names. `start_at_cut_in`, `stop_at_cut_in`, `stop_at_cut_out` and `start_at_cut_out` count where
    the wind crosses that limit, or SCADA's state changes within 2 m/s of it or beyond.
    `start_between` and `stop_between` count where that state changes at any other wind speed.

    The default hystereses are assumptions: state your controller's.
    """

    runs: str | list[dict[str, str | float]]
    """A table with each run's `event`, its `duration` (s) and every channel's `<channel>_del` at 1
    Hz, counted with the channel's exponents. With `outputs` it is their case list: `case_id`,
    `event`, and `duration` where lengths differ."""
    outputs: str | None = None
    """A folder of output files to count."""
    discard_before: NonNegativeFloat = 0.0
    """The simulation time at which their start-up is over, in s."""
    per_year: dict[str, NonNegativeFloat] = {}
    """How often each event happens."""
    cut_in_hysteresis: NonNegativeFloat = 0.5
    """How far below cut-in the turbine stops, in m/s."""
    cut_out_hysteresis: NonNegativeFloat = 3.0
    """How far below cut-out it starts again, in m/s."""


class NextCasesSettings(Schema):
    """The cases that the report advises to simulate next. A number alone is their `count`."""

    count: int = Field(default=100, ge=0, le=1000, strict=True)
    """How many cases to choose. With 0 the report has no such advice."""
    within_bounds: bool = True
    """Whether a condition outside the training bounds is moved onto them."""

    @model_validator(mode="before")
    @classmethod
    def _number_is_the_count(cls, given: Any) -> Any:
        return {"count": given} if isinstance(given, int) else given


class LifetimeSettings(Life):
    """The life, and what is judged over it."""

    reference: str | None = None
    """The site that load indices refer to."""
    design: DesignBasis | None = None
    """What the turbine was designed for. It gives each turbine a verdict."""
    details: dict[str, LifetimeDetail] = {}
    """The places that can crack, by any name. They give damage, life and reliability."""
    reliability: Reliability = Reliability()
    """The uncertainties and the target of the details' reliability index."""
    commissioned: date | dict[str, date] | None = None
    """The first day of operation, or one by site. It gives the life used and left."""
    events: Events | None = None
    """Start-ups, shut-downs and faults, whose damage is added."""
    long_cycles: bool = False
    """Add the cycles that are longer than a run. It needs records in time, and
    `surrogate.extremes`."""
    next_cases: NextCasesSettings = NextCasesSettings()
    """What to simulate next, so that the intervals narrow most."""

    @field_validator("commissioned", mode="before")
    @classmethod
    def _as_days(cls, given: object) -> object:
        """A time stands for its day. pydantic would take a year for seconds since 1970."""

        def day(one: object) -> date:
            try:
                return datetime.fromisoformat(str(one)).date()
            except ValueError:
                raise ValueError(f"write the date as in 2015-06-01, not as {one}") from None

        if isinstance(given, Mapping):
            return {name: day(one) for name, one in given.items()}
        return None if given is None else day(given)

    def commissioned_at(self, site: SiteConditions) -> date | None:
        """Its own date, if they are given by the name that `each_site` gives a site.

        One date for all passes over a class or a table that the other sites are compared with.
        """
        if isinstance(self.commissioned, dict):
            return self.commissioned.get(site.about["name"])
        compared = {self.reference, self.design.site if self.design else None}
        is_compared = site.time is None and site.about.get("name", "") in compared
        return None if is_compared else self.commissioned

    @model_validator(mode="before")
    @classmethod
    def _details_amend_the_reliability(cls, given: Any) -> Any:
        details = given.get("details") if isinstance(given, dict) else None
        if not (isinstance(details, dict) and isinstance(given.get("reliability"), dict)):
            return given
        amended = {
            name: one | {"reliability": given["reliability"] | one["reliability"]}
            for name, one in details.items()
            if isinstance(one, dict) and isinstance(one.get("reliability"), dict)
        }
        return given | {"details": details | amended}

    def channel_of(self, detail: str) -> str:
        return self.details[detail].channel or detail

    def details_on(self, channel: str) -> list[Detail]:
        return [one for name, one in self.details.items() if self.channel_of(name) == channel]

    def reliability_of(self, detail: str) -> Reliability:
        return self.details[detail].reliability or self.reliability

    def check(
        self,
        sites: Collection[str],
        channels: Mapping[str, tuple[float, str]],
        exponents: Mapping[str, float],
    ) -> None:
        """Refuse what does not fit these sites, and channels with this exponent and unit.

        `exponents` are those of every DEL, by its column.
        """
        if self.reference and self.reference not in sites:
            raise InputError(
                f"lifetime.reference: {self.reference!r} is not a site. "
                f"{suggestion(self.reference, sites)}"
            )
        if self.reliability != Reliability() and not self.details:
            raise InputError(
                "lifetime.reliability: there is no detail with an S-N curve. Give `details`, "
                "each with its `sn_curve` and `section`."
            )
        if self.design:
            self.design.check(sites)
        for name in self.commissioned if isinstance(self.commissioned, dict) else ():
            if name not in sites:
                raise InputError(
                    f"lifetime.commissioned: {name!r} is not a site. {suggestion(name, sites)}"
                )
        for name, detail in self.details.items():
            if (channel := self.channel_of(name)) not in channels:
                raise InputError(
                    f"lifetime.details: {channel!r} is not a channel. "
                    f"{suggestion(channel, channels)} A detail of another name needs a `channel`."
                )
            try:
                detail.exponents_among(dels_of(channel, exponents), channel)
                detail.stress_per_load(channels[channel][1])
            except InputError as error:
                raise InputError(f"lifetime.details.{name}: {error}") from None
