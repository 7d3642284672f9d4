"""The case matrix of WEIS and pCrunch: a row for each run, and a column for each OpenFAST key.

Its headings are pairs of a module and a key. A column is named by its key, and by both, as
`TurbSim.PLExp`, where two modules have that key. In a case list without a column `wind_speed`, the
keys give the columns below. Your own columns and mappings outrank them.

| Column | From |
|---|---|
| `wind_speed` | `URef`, else `_U12.0_` in the name of the wind file, else `HWindSpeed` |
| `turbulence_intensity` | `IECturbc`, in % or as a class. Below 1 it gives a warning instead |
| `shear_exponent`, `hs`, `tp` | `PLExp`, `WaveHs` (0 where `WaveMod` is 0), `WaveTp` |
| `wind_heading` | minus `PropagationDir`, unless that is always 0 |
| `wave_misalignment`, `yaw_misalignment` | `WaveDir` and `NacYaw`, less the wind's heading |
| `wind_seed`, `wave_seed` | `RandSeed1` or the name of the wind file; `WaveSeed1` |
| `state` | idling where `BlPitch1` is 80 degrees or more |
| `case_id` | `case_name`, `Case_Name`, else `Case_ID` |

Case 7 finds the `.outb` or `.out` file whose name ends in `_7`, with any padding, and
`case_matrix_DLC1.2_0` only those that begin with `DLC1.2_0_`. Load cases other than DLC 1.1, 1.2
and 6.4, and wind files of another model than NTM, get a warning.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

import yaml

from siteloads.core.errors import InputError
from siteloads.formats.tables.cells import Row, TextTable

_MODULE = re.compile(
    r"\b(?:Fst|TurbSim|InflowWind|SeaState|(?:Elasto|Aero|Hydro|Servo)Dyn\d*)\b", re.IGNORECASE
)
_PAIR = re.compile(r"\('?(\w+)'?, *'?(\w+(?:\(\w+\))?)'?\)")
_NAME = re.compile(r"[^\s,;|\"]+")
_YAML = re.compile(
    r"(?:[ \t]*(?:(?:#|---|%YAML|```).*)?\n){0,50}+"
    r"(?:\? |(?:\[\w+, *[^\]\n]+\]|case_id|case_name|dlc):(?: *[\[{]| *\n))",
    re.IGNORECASE,
)


def merge_matrix_header(lines: list[str]) -> str:
    """Make a case matrix's header one line of names, in place, and give it; '' for other tables.

    That header is a row of modules after 'Case_ID' with a row of keys below it, or else is a row
    of pairs such as '(ElastoDyn, NacYaw)'.
    """
    filled = [at for at, line in enumerate(lines[:20]) if _NAME.search(line)]
    for at, below in pairwise(filled):
        if not _MODULE.search(lines[at]):
            continue
        pairs = _PAIR.findall(lines[at])
        if sum(bool(_MODULE.fullmatch(module)) for module, _ in pairs) > 1:
            lines[at] = _replaced(_PAIR, _names(pairs), lines[at])
            return lines[at]
        (first, *modules), keys = _NAME.findall(lines[at]), _NAME.findall(lines[below])
        if first.strip("#").casefold() == "case_id" and len(modules) == len(keys):
            names = [first, *_names([*zip(modules, keys, strict=True)])]
            lines[at], lines[below] = _replaced(_NAME, names, lines[at]), ""
            return lines[at]
    return ""


def _replaced(pattern: re.Pattern[str], names: list[str], line: str) -> str:
    return pattern.sub(lambda _: names.pop(0), line)


def from_yaml(text: str, source: object) -> TextTable | None:
    """The matrix, or None for other text. A column is a list, or a mapping by the cases' names."""
    if not _YAML.match(text):
        return None
    try:  # nodes alone: no object is made, whatever tags the file has
        root = yaml.compose(re.sub(r"(?m)^```.*", "", text), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{source} is damaged YAML: {error}. Write it again.") from None
    if not isinstance(root, yaml.MappingNode):
        return None
    pairs, columns = [], []
    for heading, column in root.value:
        *module, key = _text(heading).split(", ")
        pairs.append(("".join(module), key))
        if isinstance(column, yaml.MappingNode):
            columns.append({_text(case): _text(cell) for case, cell in column.value})
        elif isinstance(column, yaml.SequenceNode):
            columns.append({str(case): _text(cell) for case, cell in enumerate(column.value)})
        if len(columns) < len(pairs) or columns[-1].keys() != columns[0].keys():
            raise InputError(
                f"{source}, line {heading.start_mark.line + 1}: {key} does not have a value for "
                f"each of the cases that {pairs[0][1]} has. Write the case matrix again."
            )
    rows = [Row(n, [column[case] for column in columns]) for n, case in enumerate(columns[0], 1)]
    return TextTable.of(_names(pairs), [], rows, None)


def _names(pairs: Sequence[tuple[str, str]]) -> list[str]:
    keys = [key.casefold() for _, key in pairs]
    return [
        f"{module}.{key}" if module and keys.count(key.casefold()) > 1 else key
        for module, key in pairs
    ]


def _text(node: yaml.Node) -> str:
    if isinstance(node, yaml.ScalarNode):
        return "" if node.value == ".nan" else str(node.value).strip()
    return ", ".join(part.value for part in node.value if isinstance(part, yaml.ScalarNode))
