"""What a step assumed, dropped or doubts, carried along with its result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

ONE_HEADING = (
    "Tensions are for wind that always comes from the simulated heading, since `wind_heading` is "
    "no feature. Under the site's wind rose, each line sees other loads."
)
# Words of the notes by which a result is no basis for design, and what each says of it.
SCREENING = {
    "for screening, not for certification": "the built-in linear simulator",
    "These records are synthetic": "synthetic weather",
}


@dataclass
class Findings:
    """`notes` say what was done and assumed. `warnings` are reasons to distrust the result."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, attrs: Mapping[Any, Any]) -> Self:
        """A copy of the findings in a table's `attrs`."""
        return cls(list(attrs.get("notes", [])), list(attrs.get("warnings", [])))

    @classmethod
    def common(cls, several: Iterable["Findings"]) -> Self:
        """What each of them says, in the first one's order."""
        first, *others = several
        return cls(
            [text for text in first.notes if all(text in one.notes for one in others)],
            [text for text in first.warnings if all(text in one.warnings for one in others)],
        )

    def copy(self) -> Self:
        """With each sentence once."""
        return self.of(self.as_attrs())

    def without(self, other: "Findings") -> "Findings":
        return Findings(
            [text for text in self.notes if text not in other.notes],
            [text for text in self.warnings if text not in other.warnings],
        )

    def extend(self, other: "Findings", prefix: str = "") -> None:
        self.notes += [prefix + note for note in other.notes]
        self.warnings += [prefix + warning for warning in other.warnings]

    def as_attrs(self) -> dict[str, list[str]]:
        """Each sentence once, in the form that Parquet and JSON keep."""
        return {
            "notes": list(dict.fromkeys(self.notes)),
            "warnings": list(dict.fromkeys(self.warnings)),
        }


def percent(share: float) -> str:
    """A share in per cent, with enough digits that a small one never reads as none."""
    if 0 < abs(share) < 1e-4:
        return "under 0.01 %"
    return f"{100 * share:.{2 if 0 < abs(share) < 0.01 else 1}f} %"
