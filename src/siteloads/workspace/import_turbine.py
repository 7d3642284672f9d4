"""`siteloads import-turbine`: write a turbine file, and show what its owner should check."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, listing
from siteloads.core.quantities import GRAVITY
from siteloads.formats.console import say, show_table, warn_of
from siteloads.formats.turbine import read_turbine
from siteloads.formats.turbines.completing import masses
from siteloads.formats.turbines.draft import Choices
from siteloads.formats.turbines.importing import import_turbine
from siteloads.formats.turbines.writing import refuse_existing, turbine_files, write_files
from siteloads.formats.yaml_file import SUFFIXES
from siteloads.simulator.hull.strips import cut, hydrostatics
from siteloads.simulator.model import Simulator

# Smooth wind and a calm sea leave the platform least damped.
_TRIAL = {
    "turbulence_intensity": 4.0,
    "shear_exponent": 0.14,
    "hs": 1.0,
    "tp": 8.0,
    "wave_misalignment": 0.0,
    "yaw_misalignment": 0.0,
}
_NOTICEABLE_SINKAGE = 0.5  # m


def import_file(source: Path, output: Path, choices: Choices, overwrite: bool) -> None:
    if output.suffix.lower() not in SUFFIXES or output.resolve() == source.resolve():
        raise InputError(f"Give --output a new name that ends in .yml, in place of {output}.")
    refuse_existing([] if overwrite else [output])
    values, remarks = import_turbine(source, output.stem, choices)
    files = turbine_files(values, remarks, source, output)
    write_files(files, overwrite)
    try:
        # Read again, so that what is shown is what a study will get.
        simulator = Simulator(read_turbine(output))
        remarks.warnings += _show(simulator)
    except InputError as error:
        raise InputError(f"Wrote {output}, but it needs correcting. {error}") from None
    finally:
        for title, texts in (("Assumed", remarks.assumed), ("Not carried over", remarks.left_out)):
            say(title, style="bold")
            say("".join(f"- {text}\n" for text in dict.fromkeys(texts)) or "- Nothing.\n")
        warn_of(dict.fromkeys(remarks.warnings))
    say(f"Wrote {listing(reversed(files))}.")


def _show(simulator: Simulator) -> list[str]:
    """Print the figures that a turbine's definition also gives, and return doubts about them."""
    turbine, calm = simulator.turbine, simulator.calm_offset
    parts = masses(turbine)
    parts["all"] = sum(parts.values())
    _row("Mass in t", {name: f"{mass / 1e3:,.1f}" for name, mass in parts.items()})

    members = cut(turbine, density=20)
    volume = hydrostatics(turbine, members)[0][2] / (turbine.water_density * GRAVITY)
    keel = min((min(one.start[2], one.end[2]) for one in turbine.platform.members), default=None)
    floating = {
        "draft, m": "not in the deck" if keel is None else f"{-keel - calm['heave']:.2f}",
        "heave, m": f"{calm['heave']:z.2f}",
        "pitch, deg": f"{calm['pitch']:z.2f}",
        "displacement as drawn, m^3": f"{volume:,.0f}",
        "water depth, m": f"{turbine.water_depth:g}",
    }
    _row("In calm water", floating)
    periods = simulator.natural_periods()
    _row("Natural periods in s", {name: f"{period:#.4g}" for name, period in periods.items()})

    whole = np.arange(math.floor(turbine.cut_in) + 1, turbine.cut_out)
    curve = simulator.steady_curve([turbine.cut_in, *whole, turbine.cut_out])
    forms = {
        "wind_speed": ("Wind, m/s", "{:g}"),
        "power": ("Power, kW", "{:z,.0f}"),
        "rotor_speed": ("Rotor, rpm", "{:.2f}"),
        "blade_pitch": ("Pitch, deg", "{:z.1f}"),
        "thrust": ("Thrust, kN", "{:,.0f}"),
    }
    texts = {title: curve[name].map(form.format) for name, (title, form) in forms.items()}
    show_table("Steady power curve", pd.DataFrame(texts))

    doubts = _trials(simulator, np.arange(turbine.cut_in, turbine.cut_out, 0.5).tolist())
    if abs(calm["heave"]) > _NOTICEABLE_SINKAGE:
        doubts.append(
            f"The turbine floats {abs(calm['heave']):.1f} m off its water line. Check its masses "
            "against its displacement."
        )
    return doubts


def _row(title: str, cells: dict[str, str]) -> None:
    named = {name.replace("_", " ").capitalize(): text for name, text in cells.items()}
    show_table(title, pd.DataFrame([named]))


def _trials(simulator: Simulator, winds: list[float]) -> list[str]:
    """Operate at each wind speed, to find now what would stop a study."""
    failures = {}
    for wind in winds:
        try:
            simulator.cautions(_TRIAL | {"wind_speed": wind})
        except InputError as error:
            failures[f"{wind:g}"] = error
    first = next(iter(failures.values()), None)
    return [f"Trial runs fail at {listing(failures)} m/s. {first}"] if failures else []
