"""Renew the manual's picture of the demo's report, and picture its graph in kedro-viz.

python -m tests.tools.pictures WORKSPACE

The demo is run there first, unless it has a report. The graph is left in WORKSPACE/graph.png, to
look at: it should show the seven stages at a glance.
"""

import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from tests.browser import opened

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "report.png"
NO_HINTS = "localStorage.setItem('KedroViz', JSON.stringify({showFeatureHints: false}))"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


def run(*command, cwd=None):
    subprocess.run([sys.executable, "-m", *map(str, command)], cwd=cwd, check=True)


def first_screen(page):
    first = page.locator("#first").bounding_box()
    height = first["y"] + first["height"] + 6
    page.screenshot(path=PICTURE, clip={"x": 0, "y": 0, **page.viewport_size, "height": height})


def graph(browser, workspace):
    """From kedro-viz's static build, on loopback. Any other request is refused."""
    run("kedro", "viz", "build", cwd=workspace)
    handler = partial(Quiet, directory=workspace / "build")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/"
        page = browser.new_page(viewport={"width": 1500, "height": 1100})
        page.set_default_timeout(180_000)
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.add_init_script(NO_HINTS)
        page.goto(address)
        page.wait_for_selector(".pipeline-layer-name")
        page.wait_for_timeout(3000)  # it glides into place
        print("Stages:", *page.locator(".pipeline-layer-name").all_inner_texts())
        page.screenshot(path=workspace / "graph.png")
        server.shutdown()


def main(workspace):
    report = workspace / "data" / "08_reporting" / "base" / "report.html"
    if not workspace.exists():
        run("siteloads", "init", workspace)
    if not report.exists():
        run("kedro", "run", cwd=workspace)
    with opened(report) as (page, errors, requests):
        assert errors == requests == [], (errors, requests)
        first_screen(page)
        graph(page.context.browser, workspace)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
