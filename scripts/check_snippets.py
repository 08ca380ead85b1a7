#!/usr/bin/env python3
"""Runs each Python snippet of the manual as it is printed, on the file that the README's command writes.

Run it with a Python that has pandas and pyarrow, after `dotnet build`.
"""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tool import ROOT

COMMAND = re.compile(r"^dotnet run --project (\S+) -- (.* --out .*)$", re.MULTILINE)
SNIPPET = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)

# How pandas prints a selection that has no rows.
NOTHING = re.compile(r"\A\s*\Z|Empty DataFrame|Series\(\[\]")


def write_results(folder: Path) -> None:
    command = COMMAND.search((ROOT / "README.md").read_text(encoding="utf-8"))
    if command is None:
        raise SystemExit("README.md has no 'dotnet run' command that writes a file.")
    project, arguments = command.groups()
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=shutil.ignore_patterns("bin", "obj"))
    tool = ["dotnet", "run", "--no-build", "--project", str(ROOT / project), "--"]
    subprocess.run([*tool, *shlex.split(arguments)], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def works(page: Path, snippet: str, folder: Path) -> bool:
    done = subprocess.run([sys.executable, "-c", snippet], cwd=folder, capture_output=True, text=True)
    passed = done.returncode == 0 and not NOTHING.search(done.stdout)
    print(f"{page.relative_to(ROOT)}: {'ok' if passed else 'FAILED'}\n{done.stdout}{done.stderr}")
    return passed


def main() -> None:
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    snippets = [(page, snippet) for page in pages for snippet in SNIPPET.findall(page.read_text(encoding="utf-8"))]
    if not snippets:
        raise SystemExit("The manual has no Python snippet.")
    with tempfile.TemporaryDirectory() as name:
        write_results(Path(name))
        outcomes = [works(page, snippet, Path(name)) for page, snippet in snippets]
    if not all(outcomes):
        raise SystemExit("A snippet failed, or printed no rows.")


if __name__ == "__main__":
    main()
