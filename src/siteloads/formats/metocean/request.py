"""What every reader is handed, and where it reports."""

from dataclasses import dataclass, field

from siteloads.core.findings import Findings
from siteloads.formats.metocean.options import MetoceanOptions
from siteloads.formats.metocean.variables import Key, Position

COUNT = "<count>"


def counted(count: int, noun: str) -> str:
    """'1 record', '1,200 records'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True)
class Request:
    """The site if it was given, the user's options, and what was found in all files so far.

    Three are ordered sets: `offered` has the names of all columns and variables, `unread` those
    with no meaning here, and `unstated` the quantities that came without a unit.
    """

    site: Position | None
    options: MetoceanOptions
    findings: Findings = field(default_factory=Findings)
    offered: dict[str, None] = field(default_factory=dict)
    unread: dict[str, None] = field(default_factory=dict)
    unstated: dict[Key, None] = field(default_factory=dict)
    _totals: dict[str, tuple[int, int]] = field(default_factory=dict)

    def note(self, sentence: str, count: int = 1, noun: str = "record") -> None:
        """Say it once, with the total of its counts for `COUNT`. Zero is not mentioned."""
        self._say(self.findings.notes, sentence, int(count), noun)

    def warn(self, sentence: str, count: int = 1, noun: str = "record") -> None:
        self._say(self.findings.warnings, sentence, int(count), noun)

    def _say(self, said: list[str], sentence: str, count: int, noun: str) -> None:
        if count:
            at, total = self._totals.get(sentence, (len(said), 0))
            self._totals[sentence] = at, total + count
            said[at : at + 1] = [sentence.replace(COUNT, counted(total + count, noun))]
