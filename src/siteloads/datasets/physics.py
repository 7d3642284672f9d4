"""The built-in turbine that gives a surrogate its trend."""

from siteloads.campaign.settings import TurbineSettings
from siteloads.campaign.turbine import study_turbine
from siteloads.core.fingerprint import fingerprint
from siteloads.datasets.inputs import InputDataset
from siteloads.turbine.description import Turbine


class PhysicsDataset(InputDataset):
    def load(self) -> Turbine | None:
        named = self._study.surrogate.physics
        return study_turbine(TurbineSettings(model=named), self._workspace).model if named else None

    def fingerprint(self) -> str | None:
        return fingerprint(self.load())
