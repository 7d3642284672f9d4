"""The variables of a site, each worked out when it is first needed."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.site_conditions import REMEDIES
from siteloads.site import angles
from siteloads.site.distributions import Statement, describe, realise, variables_read
from siteloads.site.iec import normal_turbulence
from siteloads.site.periods import PERIOD_NAMES, conversion
from siteloads.site.settings import ClimateSettings
from siteloads.turbine.facts import TurbineFacts


@dataclass(frozen=True, eq=False)
class SiteVariables:
    """Each variable comes from the source, else from other variables, else from `assume`.

    Then its bias factor applies, so whatever follows from a biased variable follows the bias.
    `draw(name)` gives one uniform number per row, for a variable that is drawn at random.
    """

    source: pd.DataFrame
    settings: ClimateSettings
    turbine: TurbineFacts
    draw: Callable[[str], Floats]
    findings: Findings
    _done: dict[str, Floats] = field(default_factory=dict)
    _pending: list[str] = field(default_factory=list)

    def get(self, name: str) -> Floats:
        """The variable in each row, NaN where nothing gives it."""
        if name in self._pending:
            raise InputError(
                f"The stated values read each other in a circle: {listing([*self._pending, name])}"
                ". State one of them on its own."
            )
        if name not in self._done:
            self._pending.append(name)
            self._done[name] = self._adjust(name, self._fill(name))
            self._pending.pop()
        return self._done[name]

    def require(self, name: str) -> Floats:
        """As `get`, but a variable that no row has is an error."""
        values = self.get(name)
        if np.isnan(values).all():
            remedy = REMEDIES.get(name, "Add it to the source")
            has = listing(self.source, most=12) or "nothing"
            raise InputError(
                f"Nothing gives {name}; the source has {has}. {remedy}, or give a constant, a "
                f"formula or a distribution as `assume: {{{name}: ...}}`."
            )
        return values

    def report_unused(self) -> None:
        for key in ("assume", "bias"):
            if unused := getattr(self.settings, key).keys() - self._done.keys():
                self.findings.warnings.append(
                    f"`{key}` names {listing(sorted(unused))}, which no feature of the study "
                    "depends on, so it has no effect. Check the spelling."
                )
        if self.settings.wakes and "turbulence_intensity" not in self._done:
            self.findings.warnings.append(
                "`wakes` have no effect, since turbulence_intensity is no feature of the study."
            )

    def _given(self, name: str) -> Floats:
        if name in self.source:
            return self.source[name].to_numpy(dtype=float)
        return np.full(len(self.source), np.nan)

    def _fill(self, name: str) -> Floats:
        values = self._given(name)
        # What the user states about yaw outranks our default; measured directions and periods
        # outrank what is stated.
        steps = [self._assumed, self._derived]
        for step in steps if name == "yaw_misalignment" else reversed(steps):
            missing = np.isnan(values)
            if missing.any() and (found := step(name)):
                filled, how = found
                if count := int((missing & ~np.isnan(filled)).sum()):
                    where = "" if missing.all() else f" in {count:,} rows that lack it"
                    self.findings.notes.append(f"{name} is {how}{where}.")
                    values = np.where(missing, filled, values)
        return values

    def _assumed(self, name: str) -> tuple[Floats, str] | None:
        if name not in self.settings.assume:
            return None
        statement = self.settings.assume[name]
        return self._realise(name, statement), f"assumed to be {describe(statement)}"

    def _realise(self, name: str, statement: Statement, where: Flags | None = None) -> Floats:
        """With `where`, the statement need make sense only in those rows. The others are 0."""
        rows = slice(None) if where is None else where
        values = {other: self.require(other)[rows] for other in sorted(variables_read(statement))}
        found = np.zeros(len(self.source))
        found[rows] = realise(name, statement, values, self.draw(name)[rows])
        return found

    def _derived(self, name: str) -> tuple[Floats, str] | None:
        settings = self.settings
        if name == "turbulence_intensity" and settings.turbulence_class:
            # The model's intensity grows without limit as the wind falls to nothing.
            speed = np.maximum(self.require("wind_speed"), self.turbine.cut_in)
            return normal_turbulence(speed, settings.turbulence_class), (
                f"that of the IEC normal turbulence model, class {settings.turbulence_class} "
                "(below cut-in, its value at cut-in)"
            )
        if name == "shear_exponent" and settings.shear_exponent is not None:
            stated = np.full(len(self.source), settings.shear_exponent)
            return np.where(np.isnan(self.get("wind_speed")), np.nan, stated), (
                f"{settings.shear_exponent:g}, as stated"
            )
        if name == "tp":
            return self._peak_period()
        if name == "wave_misalignment":
            between = angles.wave_misalignment(
                self.get("wind_direction"), self.get("wave_direction")
            )
            return between, "the direction the wind comes from minus that of the waves"
        if name == "wind_heading" and settings.platform_bearing is not None:
            heading = angles.wind_heading(self.get("wind_direction"), settings.platform_bearing)
            return heading, f"for a platform whose x axis points to {settings.platform_bearing:g}°"
        if name == "yaw_misalignment":
            from scipy.special import ndtri

            return settings.yaw_error_std * ndtri(self.draw(name)), (
                f"drawn from a normal distribution with a standard deviation of "
                f"{settings.yaw_error_std:g}° (seed {settings.seed})"
            )
        return None

    def _peak_period(self) -> tuple[Floats, str]:
        values, ways = np.full(len(self.source), np.nan), []
        unknown = np.isnan(self._given("tp"))
        for kind in PERIOD_NAMES:
            if unknown.any() and (used := unknown & ~np.isnan(period := self.get(kind))).any():
                ratio, how, doubt = conversion(
                    kind, self._given(kind), self._given("tp"), self.settings.peak_factor
                )
                values[used], unknown = ratio * period[used], unknown & ~used
                ways.append(how)
                self.findings.warnings += [doubt] if doubt else []
        return values, ", else ".join(ways)

    def _adjust(self, name: str, values: Floats) -> Floats:
        if name in self.settings.bias:
            factor = self.settings.bias[name]
            self.findings.notes.append(
                f"{name} is multiplied by the stated bias factor {factor:g}."
            )
            values = values * factor
        return self._with_wakes(values) if name == "turbulence_intensity" else values

    def _with_wakes(self, ambient: Floats) -> Floats:
        """TI = sqrt(TI_ambient² + Σ TI_added²) over the wakes that reach the turbine."""
        intensity = ambient
        for number, wake in enumerate(self.settings.wakes, start=1):
            direction = self.require("wind_direction")
            speed = self.require("wind_speed")
            # A neighbour that idles sheds no wake.
            waked = angles.in_sector(direction, wake.start, wake.end)
            waked &= (speed >= self.turbine.cut_in) & (speed <= self.turbine.cut_out)
            name = f"added_turbulence of wake {number}"
            added = self._realise(name, wake.added_turbulence, waked)
            if 0 < np.nanmax(added) < 0.5:
                raise InputError(
                    f"Wake {number} adds at most {np.nanmax(added):.3g} % of turbulence, which "
                    "looks like a fraction. Give `added_turbulence` in per cent."
                )
            intensity = np.where(waked, np.hypot(intensity, added), intensity)
            intensity[np.isnan(direction)] = np.nan
            self.findings.notes.append(
                f"A wake adds a turbulence intensity of {describe(wake.added_turbulence)} % in "
                f"quadrature to wind from {wake.start:g}° to {wake.end:g}°, in "
                f"{waked.sum():,} rows."
            )
        return intensity
