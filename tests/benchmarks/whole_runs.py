"""Whole commands as a user gives them in a new workspace: time, peak memory, and what is written.

python -m tests.benchmarks.whole_runs
"""

import tempfile
from pathlib import Path

from tests.benchmarks.timing import process

COMMANDS = {
    "import siteloads": ("-c", "import siteloads"),
    "kedro run": ("-m", "kedro", "run"),
    "kedro run --pipelines assess_sites": ("-m", "kedro", "run", "--pipelines", "assess_sites"),
}


def megabytes(folder):
    return sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()) / 1e6


def main():
    with tempfile.TemporaryDirectory() as folder:
        process("-m", "siteloads", "init", folder)
        for name, arguments in COMMANDS.items():
            before = megabytes(folder)
            seconds, memory = process(*arguments, cwd=folder)
            written = megabytes(folder) - before
            print(f"{name}: {seconds:.2f} s, {memory:.1f} GB, {written:.0f} MB written", flush=True)


if __name__ == "__main__":
    main()
