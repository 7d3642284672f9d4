"""One small run, written in each format from that format's description and not by our readers.

Each writer takes a folder and returns the file to open. The values are whole numbers, which
every format holds exactly.
"""

import struct

import h5py
import numpy as np
import pandas as pd
import xarray as xr

TIME = 0.25 * np.arange(1, 9)
NAMES = ["Thrust", "Moment", "Tension"]
UNITS = ["kN", "kNm", "N"]
VALUES = np.array(
    [
        [10, -20, 30, -40, 50, -60, 70, -80],
        [1200, 1300, -1100, 900, 1500, 800, 1000, 1250],
        [7, 5, 9, 3, 8, 6, 2, 14],
    ],
    dtype=float,
)


def put(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def rows(columns, separator=" "):
    lines = (separator.join(f"{value:11.4E}" for value in row) for row in np.transpose(columns))
    return "\n".join(lines) + "\n"


def outb(folder, kind=2, *, names=NAMES, units=UNITS, scales=(2, 4, 8), width=None, length=8):
    width = width or (14 if kind == 4 else 10)
    offsets = np.array([100, -50, 0])
    data = struct.pack("<h", kind) + (struct.pack("<h", width) if kind == 4 else b"")
    data += struct.pack("<ii2d", 3, length, *((1000, -500) if kind == 1 else (0.25, 0.25)))
    if kind != 3:
        data += struct.pack("<6f", *scales, *offsets)
    data += struct.pack("<i", 5) + b"a run"
    for label in ["Time", *names, "(s)", *(u if u == "INVALID" else f"({u})" for u in units)]:
        data += label.ljust(width).encode("latin-1")
    if kind == 1:
        data += (1000 * TIME - 500).astype("<i4").tobytes()
    packed = (VALUES.T * (2, 4, 8) + offsets).astype("<i2")
    return put(folder / "run.outb", data + (VALUES.T if kind == 3 else packed).tobytes())


def out(folder, separator="\t"):
    names = separator.join(name.ljust(10) for name in ["Time", *NAMES])
    units = separator.join(f"({unit})".ljust(10) for unit in ["s", *UNITS])
    head = f"\nPredictions were generated, by OpenFAST\n\nDescription: a run\n\n{names}\n{units}\n"
    return put(folder / "run.out", head + rows([TIME, *VALUES], separator))


def hawc2(folder, binary=True, descriptions=("first", "second", "third")):
    text = "_" * 60 + "\n  Version ID : HAWC2MB 12.8\n" + "_" * 60 + "\n"
    text += "   Scans    Channels    Time [sec]      Format\n"
    text += f"       8      4          2.000       {'BINARY' if binary else 'ASCII'}\n\n"
    text += "  Channel   Variable Description\n\n"
    listed = zip(["Time", *NAMES], ["s", *UNITS], ["Time", *descriptions], strict=True)
    for number, (name, unit, description) in enumerate(listed, 1):
        text += f"{number:6}      {name:30} {unit:10} {description}\n"
    text += "_" * 60 + "\n"
    columns, scales = np.array([TIME, *VALUES]), np.array([0.125, 0.5, 0.25, 0.125])
    if binary:
        text += "Scale factors:\n" + "".join(f"  {scale:.5E}\n" for scale in scales)
    packed = (columns / scales[:, None]).astype("<i2").tobytes()
    put(folder / "run.dat", packed if binary else rows(columns))
    return put(folder / "run.sel", text)


def bhawc(folder):
    text = "BHawC channel reference file (sel):\nScans\tChannels\tTime [sec]\n8\t4\t2.0\n\n"
    text += "Channel\tVariable descriptions\tLabels\tUnits\n"
    for number, (name, unit) in enumerate(zip(["Time", *NAMES], ["s", *UNITS], strict=True), 1):
        text += f"{number}   \tThe {name.lower()}  \t{name}  \t[{unit}]\n"
    put(folder / "run.dat", rows([TIME, *VALUES]))
    return put(folder / "run.sel", text)


def hdf5(folder):
    """A packed block with a step, and then one of floats with its own times."""
    with h5py.File(folder / "run.hdf5", "w") as file:
        file.attrs.update(type="General time series data format", no_blocks=2, no_attributes=3)
        file["attribute_names"], file["attribute_units"] = np.bytes_(NAMES), np.bytes_(UNITS)
        file["block0000/data"] = ((VALUES.T[:5] + 2000) * 2).astype(np.uint16)
        file["block0000/gains"], file["block0000/offsets"] = [0.5] * 3, [-2000.0] * 3
        file["block0000"].attrs.update(time_start=0.25, time_step=0.25)
        file["block0001/data"], file["block0001/time"] = VALUES.T[5:].astype("f4"), TIME[5:]
    return folder / "run.hdf5"


def sima(folder):
    """Beside the signals: one at a finer step, a spectrum, and an envelope along a line."""
    with h5py.File(folder / "run.h5", "w") as file:

        def signal(name, values, unit, step=0.25, along="s"):
            array = file.create_dataset(f"Task/Case 7/Dynamic/{name}", data=values)
            array.attrs.update(start=[step], delta=[step])
            array.attrs.update(xunit=np.bytes_([along]), yunit=np.bytes_([unit]))

        for name, values, unit in zip(NAMES, VALUES, ["kN", "kN*m", "N"], strict=True):
            signal(f"Tower/{name}", values, unit)
        signal("Line 1/Tension", np.arange(16.0), "kN", step=125, along="ms")
        signal("Wave spectrum", np.ones(8), "m^2 s", along="rad/s")
        file["Task/Case 7/Dynamic/Envelope"] = np.ones((2, 8))
    return folder / "run.h5"


def bladed(folder, binary=True, *, number=41, names=NAMES, step=0.25, extra=""):
    quoted = [f"'{name}'" for name in names]
    put(
        folder / f"run.%{number}",
        f"FILE\trun.${number}\nACCESS\t{'D' if binary else 'S'}\nFORM\tF\nRECL\t4\nFORMAT\tR*4\n"
        f"NDIMENS\t2\nDIMENS\t3\t8\nGENLAB\t'Loads'\nVARIAB\t{quoted[0]}\n{' '.join(quoted[1:])}\n"
        f"VARUNIT\tF FL L/TT\n{extra}AXISLAB\t'Time'\nAXIUNIT\tT\nAXIMETH\t2\nMIN \t2.5E-001\n"
        f"STEP\t{step:.7E}\nNVARS\t0\n",
    )
    put(folder / f"run.${number}", VALUES.T.astype("<f4").tobytes() if binary else rows(VALUES))
    return put(folder / "run.$PJ", "<BladedProject/>")


def flex(folder, layout=0):
    """The run holds the sensors 2, 5 and 3 of a longer list."""
    listed = {2: 0, 3: 2, 4: 0, 5: 1}
    put(
        folder / "sensor",
        "Sensor list\n No   forst  offset  korr. c  Volt    Unit   Navn    Beskrivelse---\n"
        + "".join(f"{n:3} 1.0 0.0 1.0 0.0 {UNITS[i]} {NAMES[i]} a b\n" for n, i in listed.items()),
    )
    scales = np.array([0.5, 0.25, 0.125])
    packed = (VALUES / scales[:, None]).astype("<i2")
    head = bytes(8) + b"a run".ljust(60) + bytes(8)
    head += struct.pack("<6i5f", 3, 2, 5, 3, 0, layout, 0.25, 0.25, *scales)
    return put(folder / "run.int", head + (packed if layout == 3 else packed.T).tobytes())


def dataset():
    channels = zip(NAMES, VALUES, UNITS, strict=True)
    return xr.Dataset(
        {name: ("time", values, {"units": unit}) for name, values, unit in channels},
        coords={"time": ("time", TIME, {"units": "s"})},
    )


def netcdf(folder, kind="NETCDF4"):
    dataset().to_netcdf(folder / "run.nc", format=kind)
    return folder / "run.nc"


def frame():
    labels = [f"{name} [{unit}]" for name, unit in zip(NAMES, UNITS, strict=True)]
    return pd.DataFrame({"Time [s]": TIME} | dict(zip(labels, VALUES, strict=True)))


def csv(folder):
    return put(folder / "run.csv", frame().to_csv(index=False, lineterminator="\n"))


def excel(folder):
    frame().to_excel(folder / "run.xlsx", index=False)
    return folder / "run.xlsx"


def parquet(folder):
    frame().set_index("Time [s]").to_parquet(folder / "run.parquet")
    return folder / "run.parquet"


TEXT_WRITERS = {
    "out with tabs": out,
    "out with spaces": lambda folder: out(folder, " "),
    "hawc2 ascii": lambda folder: hawc2(folder, binary=False),
    "bhawc": bhawc,
    "bladed text": lambda folder: bladed(folder, binary=False),
    "csv": csv,
}
OWN_WRITERS = TEXT_WRITERS | {
    **{f"outb {kind}": lambda folder, kind=kind: outb(folder, kind) for kind in (1, 2, 3, 4)},
    "outb 3 with wide names": lambda folder: outb(folder, 3, width=20),
    "hawc2 binary": hawc2,
    "bladed binary": bladed,
    "flex by sample": flex,
}
"""The formats that we parse ourselves."""
WRITERS = OWN_WRITERS | {
    "flex by sensor": lambda folder: flex(folder, 3),
    "hawc2 hdf5": hdf5,
    "netcdf 4": netcdf,
    "netcdf classic": lambda folder: netcdf(folder, "NETCDF3_CLASSIC"),
    "excel": excel,
    "parquet": parquet,
}


def assert_is_the_run(run):
    assert list(run.data_vars) == NAMES
    np.testing.assert_array_equal(run.time, TIME)
    np.testing.assert_array_equal([run[name] for name in NAMES], VALUES)
    is_bladed = run.attrs["format"] == "Bladed"
    assert [run[name].units for name in NAMES] == (["N", "Nm", "m/s^2"] if is_bladed else UNITS)
