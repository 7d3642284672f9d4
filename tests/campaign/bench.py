"""The stand-in simulator, with a small synthetic deck and the record of what it was asked."""

import json
import sys
import time
from pathlib import Path

import pandas as pd
import psutil

from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.external import Runner, run_cases
from siteloads.campaign.external.settings import RunnerSettings
from siteloads.core.frames import frame_of
from siteloads.core.tables import Table

GAIN = 100
_WAVES = "2 WaveMod; 6 WaveHs; 10 WaveTp; 0 WaveDir; 1 WaveSeed(1); RANLUX WaveSeed(2); "
_WAVES += "60 WaveTMax; 0.25 WaveDT; DEFAULT WavePkShp; 0 WvLowCOff; 500 WvHiCOff; 0 ConstWaveMod; "
_WAVES += (
    "0 WaveDirMod; 5 WaveNDir; 0 NWaveElev; 9 WaveElevxi; 9 WaveElevyi; 1 OutSwtch; OutList; END"
)
_HULL = '"hull/spar" PotFile; 1 PotMod; 1 ExctnMod; 0 PtfmRefY; 0 NewmanApp; 0 DiffQTF'
_DECK = {
    "main/turbine.fst": "20 TMax; 1 CompElast; 1 CompInflow; 0 CompAero; 1 CompServo; 1 CompHydro; "
    '"../shared parts/ed.dat" EDFile; "wind/inflow.dat" InflowFile; "servo.dat" ServoFile; '
    '"hydro.dat" HydroFile; 1 OutFileFmt',
    "main/box.inp": '1 RandSeed1; False WrADFF; 90 HubHt; 0 HFlowAng; "IECKAI" TurbModel; '
    '"A" IECturbc; "PL" WindProfileType; 90 RefHt; 17 URef; "default" PLExp; '
    '60 AnalysisTime; "ALL" UsableTime; "NTM" IEC_WindType',
    "main/wind/inflow.dat": '1 WindType; 0 PropagationDir; "none" FileName_BTS; '
    "1 NWindVel; OutList; END",
    "main/servo.dat": "5 PCMode; True GenTiStr; 0 TimGenOn; 0 YCMode; 0 YawNeut; 0 TPCOn; "
    '9999.9 TimGenOf; "controller.so" DLL_FileName',
    "shared parts/ed.dat": "0 BlPitch(1); 0 BlPitch(2); 0 BlPitch(3); 12.1 RotSpeed; 0 NacYaw; "
    "0 PtfmSurge; 0 PtfmSway; 0 PtfmHeave; 88 TowerHt; 2 Twr2Shft; -5 OverHang; 0 ShftTilt; "
    '"tower.dat" TwrFile; OutList; END',
}


def cases(count, **columns):
    names = [f"c{number}" for number in range(count)]
    speeds = [5.0 + number for number in range(count)]
    seeds = {"wind_seed": range(101, 101 + count), "wave_seed": range(201, 201 + count)}
    return pd.DataFrame({"case_id": names, "wind_speed": speeds, **seeds, **columns})


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Bench:
    def __init__(self, path):
        self.path, self.control = path, path / "control"
        self.control.mkdir(parents=True)
        script = Path(__file__).with_name("stand_in.py")
        self.program = [sys.executable, "-S", str(script), str(self.control)]

    def command(self, *more, **changes):
        arguments = [*self.program, "other", "{case_id}", "{wind_speed}", "{wind_seed}", *more]
        stated = {"arguments": arguments, "output": "{case_id}.out", "temporary": ["*.box"]}
        return {"folder": "runs", "command": stated | {"end_time": 20} | changes}

    def openfast(self, version=3, **changes):
        files = _DECK | {"main/hydro.dat": _HULL}
        if version == 3:
            files["main/hydro.dat"] += f"; {_WAVES}"
        else:
            files["main/turbine.fst"] += '; 1 CompSeaSt; "sea.dat" SeaStFile'
            files["main/sea.dat"] = _WAVES
        if version == 5:
            files["main/servo.dat"] += "; 0 PitNeut(1); 0 PitNeut(2); 0 PitNeut(3)"
        texts = {
            name: "--- A synthetic deck\nIts title\n"
            + "".join(f"  {line}  - at 20 °C\n" for line in lines.split("; "))
            for name, lines in files.items()
        }
        texts |= {"shared parts/tower.dat": str(GAIN), "main/controller.so": "a library"}
        texts |= {"main/hull/spar.hst": "0", "main/turbine.out": "from a trial run"}
        texts["main/hull/spar.3"] = "A title\n9.0 -1.8E+02 1 2.0\n9.0 1.8E+02 1 2.0\n"
        texts["main/hull/spar.12d"] = "9.0 8.0 0.0 0.0 1 2.0\n8.0 8.0 0.0 0.0 1 2.0\n"
        texts["main/hull/spar.9"] = "9.0 0.0 0.0 1 2.0\n9.0 90.0 90.0 1 2.0\n"
        texts["start.csv"] = "wind_speed,RotSpeed,BlPitch,PtfmSurge\n4,7,0,4\n24,12,20,14\n"
        for name, text in texts.items():
            (self.path / "deck" / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / "deck" / name).write_text(text, encoding="latin-1")
        stated = {
            "deck": "deck/main/turbine.fst",
            "turbsim_input": "deck/main/box.inp",
            "executable": [*self.program, "openfast"],
            "turbsim": [*self.program, "turbsim"],
            "initial_conditions": "deck/start.csv",
        }
        return {"folder": "runs", "openfast": stated | changes}

    def edit(self, name, old, new):
        path = self.path / "deck" / name
        text = path.read_text(encoding="latin-1")
        assert old in text
        path.write_text(text.replace(old, new), encoding="latin-1")

    def run(self, table, runner, execution=None, progress=None, **options):
        settings = RunnerSettings.parse(runner, "runner")
        where = ExecutionSettings(**(execution or {"workers": 2}))
        return frame_of(
            run_cases(Table(table), Runner(settings, self.path), where, progress, **options)
        )

    def fail(self, name, *faults):
        (self.control / str(name)).write_text(" ".join(faults), encoding="utf-8")

    def started(self):
        path = self.control / "started"
        return sorted(path.read_text(encoding="utf-8").split()) if path.exists() else []

    def hanging(self):
        """The process ids of a run that hangs, of its parent and of its child, once it does."""
        wait_until((self.control / "hanging").exists)
        return json.loads((self.control / "hanging").read_text(encoding="utf-8"))

    def seen(self, file):
        return json.loads(Path(file).with_name("seen.json").read_text(encoding="utf-8"))
