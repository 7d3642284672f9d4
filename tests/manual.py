"""Following a page of the manual as its reader would, in the current folder.

    python tests/manual.py PAGE

A block's language says what is done with it:

| Block | Is |
|---|---|
| `python` | run, with the names of the page's earlier blocks |
| `console` | run line by line |
| `yaml` whose first line is `# conf/<study>/parameters.yml` | saved as that file |
| `sh`, `text` | only shown: `sh` needs something that siteloads cannot make |

This imports nothing of the project, so that it can run on an installed wheel.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

NEEDS_SLURM = "cluster.md"  # whose script tests/campaign/test_slurm_recipe.py runs


def blocks(page, languages=r"\w+"):
    """The language and the text of each of the page's blocks."""
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
    return [(language, text) for language, text in found if re.fullmatch(languages, language)]


def file_of(block):
    named = re.match(r"# (conf/\w+/parameters\.yml)\n", block)
    return Path(named[1]) if named else None


def in_a_shell(line):
    print("$", line, flush=True)
    program, *arguments = shlex.split(os.path.expandvars(line))
    if program == "cd":
        os.chdir(*arguments)
        os.environ["PWD"] = str(Path.cwd())
    elif program == "export":
        os.environ.update(argument.split("=", 1) for argument in arguments)
    else:
        subprocess.run([program, *arguments], check=True)


def follow(page, command=in_a_shell, names=None):
    names = names or {}
    for language, block in blocks(page):
        if language == "python":
            code = compile(block, page.name, "exec")
            if page.name != NEEDS_SLURM:
                exec(code, names)
        elif language == "console":
            for line in block.splitlines():
                command(line)
        elif language == "yaml" and (path := file_of(block)):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(block, encoding="utf-8")


if __name__ == "__main__":
    os.environ["PWD"] = str(Path.cwd())
    follow(Path(sys.argv[1]).resolve())
