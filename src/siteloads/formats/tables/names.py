"""Column names: what is alike in them, and repeats among them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence


def loose_key(name: str) -> str:
    """What is left of a name without letter case and without the breaks between its words."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    # A break before a digit may be a minus sign, or part two numbers.
    return re.sub(r"-(?!\d)|(?<!\d)[\s_]+|[\s_]+(?!\d)", "", folded)


def number_repeats(names: Sequence[str], numbers: Sequence[int] | None = None) -> list[str]:
    """Make names unique: each that repeats gets '#' and its number, by default its position."""
    unique = list(names)
    while len(set(unique)) < len(unique):
        counts = Counter(unique)
        unique = [
            f"{name}#{number}" if counts[name] > 1 else name
            for number, name in zip(numbers or range(1, len(names) + 1), unique, strict=True)
        ]
    return unique


def without_number(name: str) -> str:
    """The name that `number_repeats` was given."""
    return re.sub(r"#\d+$", "", name)
