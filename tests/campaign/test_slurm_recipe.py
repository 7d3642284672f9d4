"""The manual's own script, against a stand-in for SLURM whose jobs run on the loopback address."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.campaign.bench import cases

pytest.importorskip("dask_jobqueue")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="SLURM runs on Linux")

MANUAL = Path(__file__).parents[2] / "docs" / "guides" / "cluster.md"
FILLED_IN = {
    '"ib0"': '"lo"',
    '"23h"': '"${LIFE}ms"',
    '"20m"': '"0s"',
    "maximum_jobs=128": "maximum_jobs=1",
    '"my_study"': '"my_study", "--pipelines", "simulation"',
}
# A job waits in the queue until the campaign has begun, and takes its processes with it. The
# first lives too short a time to finish a case.
SBATCH = """#!/bin/bash
jobs=$(dirname "$0")
count=$(ls "$jobs" | grep -c '^job')
cp "$1" "$jobs/job$count"
LIFE=$((count ? 400000 : 300)) setsid bash -c '
    until [ -d runs ]; do sleep 0.1; done
    bash "$0/job$1"; rm "$0/$$.active"; kill -KILL -- -$$
' "$jobs" $count >"$jobs/log$count" 2>&1 &
touch "$jobs/$!.active"
echo "Submitted batch job $!"
"""
SCANCEL = """#!/bin/bash
rm "$(dirname "$0")/$1.active" && kill -KILL -- "-$1"
"""


def test_the_campaign_waits_for_its_first_job_and_outlives_it(bench, workspace, tmp_path):
    slurm = tmp_path / "slurm"
    slurm.mkdir()
    for name, text in {"sbatch": SBATCH, "scancel": SCANCEL}.items():
        (slurm / name).write_text(text, encoding="utf-8")
        (slurm / name).chmod(0o755)
    script = re.search(r"(?s)## SLURM.*?```python\n(.*?)```", MANUAL.read_text("utf-8"))[1]
    for old, new in FILLED_IN.items():
        assert script.count(old) == 1
        script = script.replace(old, new)

    cases(3).to_csv(bench.path / "cases.csv", index=False)
    study = {"features": ["wind_speed"], "channels": ["tower_base_fa"]}
    study |= {"campaign": {"cases": "cases.csv", "discard_before": 0}}
    workspace.study("my_study", study | {"runner": bench.command() | {"retries": 0}})
    environment = os.environ | {
        "PATH": f"{slurm}{os.pathsep}{os.environ['PATH']}",
        "DASK_DISTRIBUTED__DEPLOY__LOST_WORKER_TIMEOUT": "1s",
    }
    try:
        command = [sys.executable, "-c", script]
        subprocess.run(command, cwd=workspace.path, env=environment, timeout=400, check=True)
        assert not list(slurm.glob("*.active"))
    finally:
        for job in slurm.glob("*.active"):
            subprocess.run([slurm / "scancel", job.stem], check=False)
    assert all(workspace.load("my_study", "simulated_cases")["file"])
    assert len(list(slurm.glob("job*"))) == 2
