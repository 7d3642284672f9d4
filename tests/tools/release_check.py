"""Everything to check before a release, on the last commit and outside the checkout.

    python -m tests.tools.release_check [CHECK ...]

The checks are wheel, guides, git, notebooks, manual, kills, long, lowest, oldest and newest; with
no argument, all of them. It needs `uv`, `git` and the network. `PYTEST_ADDOPTS` can narrow the
tests of the last three, and `GUIDES="site farm"` the pages that are followed.
"""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
COMMANDS = "Scripts" if os.name == "nt" else "bin"
SECRET = "a key that no package may hold"


def run(*command, cwd, **variables):
    print("$", *command, flush=True)
    own = {k: v for k, v in os.environ.items() if k not in ("VIRTUAL_ENV", "PYTHONPATH")}
    subprocess.run([str(part) for part in command], cwd=cwd, env=own | variables, check=True)


def clone(folder):
    run("git", "clone", "--quiet", PROJECT, "clone", cwd=folder)
    if (PROJECT.parent / "shared").is_dir():
        shutil.copytree(PROJECT.parent / "shared" / "data", folder / "shared" / "data")
    return folder / "clone"


def installed(folder, *requirements):
    """The folder of commands of a new environment."""
    run("uv", "venv", "--quiet", "--python", sys.executable, "env", cwd=folder)
    run("uv", "pip", "install", "--quiet", "--python", "env", *requirements, cwd=folder)
    return folder / "env" / COMMANDS


def first_run(folder, commands):
    run(commands / "siteloads", "init", "workspace", cwd=folder)
    run(commands / "kedro", "run", cwd=folder / "workspace")
    page = folder / "workspace" / "data" / "08_reporting" / "base" / "report.html"
    assert "North Sea (synthetic)" in page.read_text(encoding="utf-8")


def wheel(folder):
    source = clone(folder)
    for name in ("local/credentials.yml", "local/parameters.yml", "base/credentials.yaml"):
        (source / "conf" / name).write_text(f"cds: {{key: {SECRET}}}\n", encoding="utf-8")
    run("uv", "build", "--quiet", "--sdist", "--wheel", cwd=source)
    built = next(source.glob("dist/*.whl"))
    with zipfile.ZipFile(built) as archive:
        assert not [name for name in archive.namelist() if SECRET.encode() in archive.read(name)]
    with tarfile.open(next(source.glob("dist/*.tar.gz"))) as archive:
        assert not [
            name for name in archive.getnames() if "credentials" in name or "/local/" in name
        ]
    commands = installed(folder, built)
    readme_script(folder, commands)
    first_run(folder, commands)


def readme_script(folder, commands):
    """The README's script and its `siteloads assess`, on the reference data if it is there."""
    data, text = folder / "shared" / "data", (PROJECT / "README.md").read_text(encoding="utf-8")
    if not data.is_dir():
        print("The README's script is not run: it needs the reference data in ../shared/data.")
        return
    shutil.copytree(data / "oc3_openfast" / "runs", folder / "runs")
    shutil.copyfile(
        data / "metocean" / "nora10" / "NORA_test.txt", folder / "synthetic_hindcast.csv"
    )
    script = re.search(r"```python\n(.*?)```", text, re.S)[1]
    command = re.search(r"^siteloads (assess .*)", text, re.M)[1].split()
    for program, *arguments in (["python", "-c", script], ["siteloads", *command]):
        run(commands / program, *arguments, cwd=folder)
        assert "Tower base fore-aft" in (folder / "report.html").read_text(encoding="utf-8")
        (folder / "report.html").unlink()


def guides(folder):
    """Follow each page of Start and Guides word for word, from a wheel, in a folder of its own.

    A page that sends its reader to the practice folder starts in a copy of what the page on
    installing left. Any other starts in an empty folder.
    """
    source = clone(folder)
    run("uv", "build", "--quiet", "--wheel", cwd=source)
    commands = installed(folder, f"{next(source.glob('dist/*.whl'))}[farm,dask,airflow]")
    path = f"{commands}{os.pathsep}{os.environ['PATH']}"
    install, chosen = source / "docs" / "start" / "install.md", os.environ.get("GUIDES", "").split()
    pages = [page for part in ("start", "guides") for page in source.glob(f"docs/{part}/*.md")]
    pages = sorted(x for x in pages if x != install and (x.stem in chosen or not chosen))
    failed = []
    for page in [install, *pages]:
        own = folder / page.stem
        if "install.md#files-to-practise-on" in page.read_text(encoding="utf-8"):
            shutil.copytree(folder / "install" / "practice", own)
        own.mkdir(exist_ok=True)
        try:
            run(commands / "python", source / "tests" / "manual.py", page, cwd=own, PATH=path)
        except subprocess.CalledProcessError:
            failed.append(page.name)
    if failed:
        sys.exit(f"These pages cannot be followed: {', '.join(failed)}.")


def git(folder):
    first_run(folder, installed(folder, f"git+{PROJECT.as_uri()}"))


def notebooks(folder):
    source = clone(folder)
    commands = installed(folder, f"{source}[farm]", "nbclient", "ipykernel")
    for path in sorted(source.glob("notebooks/*.ipynb")):
        run(commands / "jupyter-execute", path, cwd=path.parent)


def manual(folder):
    run("uv", "run", "--group", "docs", "mkdocs", "build", "--strict", cwd=clone(folder))


def kills(folder):
    run("uv", "run", "--extra", "farm", "python", "-m", "tests.kills", cwd=clone(folder))


def long(folder):
    run("uv", "run", "--all-extras", "pytest", "-m", "long", cwd=clone(folder), CI="true")


def tests_on(version, folder):
    run(
        "uv", "run", "--python", version, "--all-extras", "pytest", "-qn", "auto", cwd=clone(folder)
    )


def supported():
    """The minor versions of Python that the project allows, from the oldest."""
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    first, beyond = (
        int(bound.rpartition(".")[2]) for bound in project["requires-python"].split(",")
    )
    return [f"3.{minor}" for minor in range(first, beyond)]


def oldest(folder):
    tests_on(supported()[0], folder)


def lowest(folder):
    """The tests on the lowest version that pyproject.toml allows of each dependency.

    Airflow is left out, since its own bounds would lift many of ours. Its tests then skip.
    """
    source, python = clone(folder), ("--quiet", "--python", folder / "env")
    extras = [f"--extra={name}" for name in ("dask", "download", "farm", "grib")]
    run("uv", "venv", "--quiet", "--python", supported()[0], "env", cwd=folder)
    resolve = ("--resolution=lowest-direct", "--output-file=lowest.txt", "pyproject.toml")
    run("uv", "pip", "compile", *python, *extras, *resolve, cwd=source)
    # The tools of the tests are the newest that go with those.
    run("uv", "pip", "install", *python, "-r", "lowest.txt", "--group=dev", "-e", ".", cwd=source)
    run(folder / "env" / COMMANDS / "python", "-m", "pytest", "-qn", "auto", cwd=source)


def newest(folder):
    for version in reversed(supported()[1:]):
        for verb in ("find", "install"):
            if subprocess.run(["uv", "python", verb, version], check=False).returncode == 0:
                return tests_on(version, folder)
        print(f"Python {version} cannot be installed here.")
    sys.exit("No newer Python could be installed, so the tests did not run on one.")


def main():
    every = (wheel, guides, git, notebooks, manual, kills, long, lowest, oldest, newest)
    checks = {check.__name__: check for check in every}
    for name in sys.argv[1:] or checks:
        with tempfile.TemporaryDirectory() as folder:
            checks[name](Path(folder))
        print(f"Passed: {name}", flush=True)


if __name__ == "__main__":
    main()
