"""The built-in turbine that gives a surrogate its trend."""

from siteloads.campaign.turbine import NamedTurbine
from siteloads.datasets.inputs import InputDataset
from siteloads.turbine.description import Turbine


class PhysicsDataset(InputDataset):
    def load(self) -> Turbine | None:
        named = self._study.surrogate.physics
        return NamedTurbine(model=named).read(self._workspace) if named else None
