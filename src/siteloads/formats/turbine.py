"""Turbine files: the built-in ones and a user's own, in YAML.

| Name | Turbine and hull | Figures from |
|---|---|---|
| `iea15_volturnus` | IEA 15 MW on the VolturnUS-S semi-submersible | NREL/TP-5000-75698 and 76773 |
| `oc3_spar` | NREL 5 MW on the OC3-Hywind spar | NREL/TP-500-38060 and 47535 |
| `oc4_semi` | NREL 5 MW on the OC4-DeepCwind semi-submersible | NREL/TP-5000-60601 |

Their files are in `turbine/builtin/` in the package. `oc3_spar.yml` explains the common keys, and
`iea15_volturnus.yml` those for boxes, ROSCO and large blades. Copy one, or give only what differs.
Mappings merge key by key. A list replaces the whole list, as does a controller of another `kind`.

```text
based_on: oc4_semi  # or the path of another file
platform:
  slow_drift: true
  wamit: {files: hull, displaced_volume: 13917, length_scale: 1.0, drift: 12d}
```

The rotor has three blades upwind. The hull is made of cylinders, cones and boxes. Each of its two
or more lines is uniform, and runs from its own anchor on a flat seabed: there are no buoys, clump
weights, shared lines or tension legs.

`wamit` reads `hull.1`, `hull.3` and `hull.hst` from beside the file, as OpenFAST takes them: one
body with its origin on the water line, periods in the first column, and no weight in the `.hst`.
The members then give only the drag. A wave heading outside the files is an error. Waves shorter
than their last period give no load, so let them reach past the tower's frequency.

`drift` is the ending of a file of mean drift: `7`, `8`, `9`, `10d`, `11d` or `12d`. Its entries for
equal periods and headings are used, and stay level past its shortest period. Headings are
interpolated in the axes of the waves, so one stands for a round hull. Without such a file the
columns give the drift, at the water line and with none in heave, roll or pitch.

**Give every chain `dynamics` if its fatigue matters.** It has these keys:

| Key | MoorDyn's | Acts on |
|---|---|---|
| `drag` | Cd | the line's `diameter`, which is that of a rod of equal volume |
| `added_mass` | Ca | the displaced volume |
| `axial_drag`, by default 0 | CdAx | the circumference |
| `axial_added_mass`, by default 0 | CaAx | the displaced volume |
"""

from pathlib import Path
from typing import Any, Literal

from pydantic import PositiveFloat

from siteloads.core.errors import InputError, suggestion
from siteloads.core.schema import Schema
from siteloads.formats.yaml_file import read_yaml
from siteloads.turbine.description import Turbine

_FOLDER = Path(__file__).resolve().parents[1] / "turbine" / "builtin"


class _WamitFiles(Schema):
    files: str
    displaced_volume: PositiveFloat
    length_scale: PositiveFloat = 1.0
    drift: Literal[7, 8, 9, "7", "8", "9", "10d", "11d", "12d"] | None = None


def built_in_turbines() -> dict[str, Path]:
    """The file of each built-in turbine, for a user to copy."""
    return {path.stem: path for path in sorted(_FOLDER.glob("*.yml"))}


def read_turbine(name_or_path: str | Path) -> Turbine:
    """A built-in turbine by its name, or a YAML file.

    A file with `based_on` gives only what differs from that turbine: its mappings are merged key
    by key, and its lists replace. `platform.wamit` names WAMIT files, whose coefficients the
    turbine then carries. Paths in a file are relative to it.
    """
    path = _locate(name_or_path, Path())
    return described_turbine(_load(path, ()), str(path))


def described_turbine(data: dict[str, Any], source: str) -> Turbine:
    """From the keys of a turbine file, out of which it takes `platform.wamit`."""
    platform = data.get("platform")
    wamit = platform.pop("wamit", None) if isinstance(platform, dict) else None
    turbine = Turbine.parse(data, source)
    if wamit is None:
        return turbine

    from siteloads.formats.wamit import read_wamit

    named = _WamitFiles.parse(wamit, f"{source}, under platform.wamit")
    drift = str(named.drift) if named.drift else None
    flow = read_wamit(
        named.files, named.displaced_volume, named.length_scale, turbine.water_density, drift
    )
    with_flow = turbine.platform.model_copy(update={"potential_flow": flow})
    return turbine.model_copy(update={"platform": with_flow})


def _locate(name_or_path: str | Path, folder: Path) -> Path:
    built_in = built_in_turbines()
    if isinstance(name_or_path, str) and name_or_path in built_in:
        return built_in[name_or_path]
    path = folder / Path(name_or_path).expanduser()
    if not path.suffix and not path.is_file():
        raise InputError(
            f"No built-in turbine is named {str(name_or_path)!r}. "
            f"{suggestion(name_or_path, built_in)} Or give the path of a YAML file."
        )
    return path


def _load(path: Path, derived: tuple[Path, ...]) -> dict[str, Any]:
    if path.resolve() in derived:
        raise InputError(f"{path} is based on itself. Change `based_on` to another turbine.")
    data = read_yaml(path)
    if not isinstance(data, dict):
        raise InputError(
            f"{path} does not describe a turbine. Start from a copy of "
            f"{built_in_turbines()['oc3_spar']}."
        )
    platform = data.get("platform")
    wamit = platform.get("wamit") if isinstance(platform, dict) else None
    if isinstance(wamit, dict) and isinstance(wamit.get("files"), str):
        wamit["files"] = str(path.parent / wamit["files"])
    if "based_on" not in data:
        return data
    base = _load(_locate(str(data.pop("based_on")), path.parent), (*derived, path.resolve()))
    # A changed turbine must not pass for the one that it is based on.
    return _merge(base, {"name": path.stem, "source": "", **data})


def _merge(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    if "kind" in changes and changes["kind"] != base.get("kind"):
        return changes  # a controller of another kind shares no keys
    return base | {key: _merge(base.get(key), value) for key, value in changes.items()}
