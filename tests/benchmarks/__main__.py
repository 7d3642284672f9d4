"""The speed benchmarks, each in a process of its own; or those of `accuracy`, or any by name.

python -m tests.benchmarks [speed | accuracy | NAME ...]
"""

import subprocess
import sys
from pathlib import Path

# What the manual's page on speed states, in its order.
SPEED = ("whole_runs", "lifetime_speed", "history", "farm_speed", "mdn training_time")
SPEED += ("physics_trend speed", "simulator --speed", "campaign_speed", "counting", "read_runs")
SPEED += ("read_metocean", "report_speed", "ten_times")


def main():
    scripts = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    runnable = [path.stem for path in scripts if "__main__" in path.read_text(encoding="utf-8")]
    # The real OpenFAST is the user's own, so that benchmark needs its path.
    others = [name for name in runnable if name not in SPEED and not name.startswith("openfast")]
    groups = {"speed": SPEED, "accuracy": others}
    failed = []
    for name in (
        name for given in sys.argv[1:] or ["speed"] for name in groups.get(given, [given])
    ):
        print(f"\n== {name}", flush=True)
        command = [sys.executable, "-m", *f"tests.benchmarks.{name}".split()]
        if subprocess.run(command, check=False).returncode:
            failed.append(name)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


main()
