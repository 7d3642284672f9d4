"""How long the report of the IEA's 74 turbines takes to write and to open in Chromium.

python -m tests.benchmarks.report_speed [REPORT]

Given a report, it only opens that. The browser's times are the CPU time of the page's thread.
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import siteloads
from tests.browser import opened

DETAIL = {"sn_curve": {"m": 3.5, "log_a": 13}, "section": {"diameter": 6.5, "thickness": 0.05}}
# The page's own timers wait here, so that each figure is drawn when the benchmark asks.
HELD_BACK = "window.held = []; window.later = setTimeout; window.setTimeout = x => held.push(x)"


def written(path):
    from tests.benchmarks.farm_speed import farm_of
    from tests.benchmarks.lifetime_speed import north_sea, surrogate

    details = {"tower_base_fa": DETAIL}
    result = siteloads.assess(surrogate(), north_sea(), farm=farm_of(1), details=details)
    started = time.perf_counter()
    result.write_report(path)
    print(f"Written in {time.perf_counter() - started:.1f} s")
    return path


def time_to_open(report, blank):
    blank.write_text('<link rel="icon" href="data:,">', encoding="utf-8")
    with opened(blank) as (page, *_):
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        page.add_init_script(HELD_BACK)
        page.goto(report.resolve().as_uri())
        steps = {
            "Text, with the plotting library read": "void (setTimeout = later)",
            "First figure": "void held.shift()()",
            f"All {page.locator('.plot').count()} figures": "held.forEach(x => x())",
        }
        print(f"{report.stat().st_size / 1e6:.1f} MB")
        for name, step in steps.items():
            page.evaluate(step)
            found = {x["name"]: x["value"] for x in tools.send("Performance.getMetrics")["metrics"]}
            print(f"{name}: {found['TaskDuration']:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    with tempfile.TemporaryDirectory() as folder:
        page = Path(sys.argv[1]) if sys.argv[1:] else written(Path(folder) / "report.html")
        time_to_open(page, Path(folder) / "blank.html")
