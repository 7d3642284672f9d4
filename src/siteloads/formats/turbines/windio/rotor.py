"""The blade and the airfoils of a windIO file."""

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.formats.turbines.blades import (
    Mixture,
    between,
    blend,
    elements_of,
    full_circle,
    prebend_rows,
)
from siteloads.formats.turbines.draft import Remarks, Values
from siteloads.formats.turbines.windio.tree import Node

_DAMPING = 0.005
# Columns of the first schema's rows, which hold the upper triangle of a 6 x 6 matrix.
_COLUMNS = {"mass": 0, "K33": 11, "K34": 12, "K35": 13, "K44": 15, "K55": 18}


def read_rotor(root: Node, remarks: Remarks) -> Values:
    blade, hub = root["components.blade"], root["components.hub"]
    shape = blade["outer_shape", "outer_shape_bem"]
    axis = blade["reference_axis", "outer_shape_bem.reference_axis"]
    along, heights = axis["z"].table()
    length = heights[-1]
    if length <= 0 or (np.diff(heights) <= 0).any():
        axis["z.values"].fail("must rise from the root to the tip. Correct it")

    def on_grid(fractions: Floats | float) -> Floats:
        """The file's grids run along the curved blade."""
        return np.asarray(np.interp(fractions, heights / length, along))

    def twist(fractions: Floats) -> Floats:
        return np.asarray(root.degrees(shape["twist"].at(on_grid(fractions))))

    places, thicknesses, polars = _stations(shape, root["airfoils"], remarks)
    distinct, first = np.unique(thicknesses, return_index=True)
    by_thickness = shape["rthick"] and distinct.size == len({one.tobytes() for one in polars})

    def mixture(fraction: float) -> Mixture:
        if by_thickness:
            thickness = float(shape["rthick"].at(on_grid(fraction)))
            return between(thickness, distinct, [polars[index] for index in first])
        if np.isnan(places).any():
            shape["airfoils"].fail("lacks positions. Give each its spanwise_position")
        return between(float(on_grid(fraction)), places, polars)

    elements, airfoils = elements_of(
        length, twist, lambda fractions: shape["chord"].at(on_grid(fractions)), mixture
    )
    grid, *sections = _sections(blade)
    fractions = (np.interp(grid, along, heights) / length).round(6)
    remarks.assumed += [
        f"rotor.blade.damping_ratio is {_DAMPING}.",
        "The polars are used as they are, with no correction for rotation.",
    ]
    hub_radius = hub["diameter"].positive() / 2
    return {
        "radius": hub_radius + length,
        "hub_radius": hub_radius,
        "precone": root.degrees(hub["cone_angle"].number()),
        "dynamic_wake": True,
        "unsteady_lift": True,
        "idling_cross_flow": True,
        "blade": {
            "damping_ratio": _DAMPING,
            "elements": elements,
            "structure": np.column_stack([fractions, twist(fractions), *sections]),
            "prebend": prebend_rows(fractions, axis["x"].at(grid)),
        },
        "airfoils": airfoils,
    }


def _sections(blade: Node) -> tuple[Floats, Floats, Floats, Floats]:
    """The grid, kg/m, and the flapwise and edgewise EI about the section's elastic centre."""
    beam = blade["structure.elastic_properties", "elastic_properties_mb.six_x_six"]
    if not beam:
        beam.fail(
            "is missing, and the blade's stiffness is not worked out from its layup here. Let "
            "WISDEM add it to the file, or import the turbine's OpenFAST deck"
        )
    stiffness, inertia = beam["stiffness_matrix", "stiff_matrix"], beam["inertia_matrix"]
    grid = np.union1d(stiffness["grid"].numbers(-1), inertia["grid"].numbers(-1))

    def entry(matrix: Node, name: str) -> Floats:
        if matrix["values"]:
            places = matrix["grid"].numbers(-1)
            rows = matrix["values"].numbers(places.size, 21)
            return np.interp(grid, places, rows[:, _COLUMNS[name]])
        optional = name in ("K33", "K34", "K35") and not matrix[name]
        return np.zeros(grid.size) if optional else matrix.at(grid, name)

    axial = entry(stiffness, "K33")
    axial[axial <= 0] = np.inf
    bending = [
        entry(stiffness, f"K{i}{i}") - entry(stiffness, f"K3{i}") ** 2 / axial for i in (4, 5)
    ]
    # The schema's text has K44 flapwise and its examples K55. A blade is softer flapwise.
    flap, edge = sorted(bending, key=lambda values: float(np.median(values)))
    return grid, entry(inertia, "mass"), flap, edge


def _stations(shape: Node, airfoils: Node, remarks: Remarks) -> tuple[Floats, Floats, list[Floats]]:
    """The place, relative thickness and polar of each airfoil along the blade."""
    if shape["airfoil_position"]:
        uses = list(shape["airfoil_position.labels"].required())
        places = shape["airfoil_position.grid"].numbers(len(uses))
    else:
        uses = list(shape["airfoils"].required())
        places = np.array([use["spanwise_position"].number(np.nan) for use in uses])
    if (np.diff(places) < 0).any():
        shape["airfoils", "airfoil_position"].fail("must run from root to tip. Put it in order")
    found = [airfoils.named(use["name"] or use) for use in uses]
    polars = [_polar(airfoil, use, remarks) for airfoil, use in zip(found, uses, strict=True)]
    thicknesses = [airfoil["rthick", "relative_thickness"].number() for airfoil in found]
    return places, np.array(thicknesses), polars


def _polar(airfoil: Node, use: Node, remarks: Remarks) -> Floats:
    sets = list(airfoil["polars"].required())
    by_tag = {one["configuration"].text(""): one for one in reversed(sets)}
    tags = list(use["configuration"])
    for tag in tags:
        if tag.text() not in by_tag:
            tag.fail(f"is {tag.text()!r}, but {airfoil.place} has no such polar. Correct it")
    chosen = [by_tag[tag.text()] for tag in tags] or sets[:1]
    weights = use["weight"].numbers(len(chosen)) if use["weight"] else np.ones(len(chosen))
    if weights.min() < 0 or not weights.any():
        use["weight"].fail("must be shares that add up to 1. Correct it")
    mixture = []
    for weight, one in zip(weights / weights.sum(), chosen, strict=True):
        table, *others = list(one["re_sets"]) or [one]
        if others or (not tags and len(sets) > 1):
            remarks.assumed.append("Of an airfoil's several polars, the first is used.")
        lift, drag = table["cl", "c_l"], table["cd", "c_d"]
        angles = np.union1d(lift["grid"].numbers(-1), drag["grid"].numbers(-1))
        rows = np.column_stack([airfoil.degrees(angles), lift.at(angles), drag.at(angles)])
        mixture.append((weight, full_circle(rows, str(table))))
    return blend(mixture)
