#!/usr/bin/env python3
"""Checks that a change leaves every result as it was, to the bit.

Two builds of aoimc run the same commands, and all that they print is compared. CSV has every digit of a double, so
equal text means equal bits. Reasons are set aside if only one of the builds gives them.
"""

import argparse
import difflib
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import tool
from comparison import built_in, cookbook, documented, messages, reasons, small, stored, transcripts, typed
from comparison.case import Case

FAMILIES: dict[str, Callable[[], Iterable[Case]]] = {
    "built-in": built_in.cases,
    "cookbook": cookbook.cases,
    "typed": typed.cases,
    "small": small.cases,
    "warnings": documented.cases,
    "messages": messages.cases,
    "stored": stored.cases,
}
DIFFERING_LINES_SHOWN = 6


def family_names(text: str) -> list[str]:
    names = text.split(",")
    if not set(names) <= set(FAMILIES):
        raise argparse.ArgumentTypeError(f"the families are {', '.join(FAMILIES)}")
    return names


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", help="a commit, or the path of a built aoimc")
    parser.add_argument("after", nargs="?", help="likewise; default the working tree")
    parser.add_argument(
        "--only",
        type=family_names,
        default=list(FAMILIES),
        metavar="FAMILY[,FAMILY]",
        help=f"of {', '.join(FAMILIES)}",
    )
    parser.add_argument(
        "--cache",
        type=Path,
        metavar="FOLDER",
        help="keeps what 'before' gave under that name, so the name must always mean the same build",
    )
    return parser.parse_args()


def outputs(version: str | None, cases: list[Case], folder: Path, cache: Path) -> tuple[bool, list[list[str]]]:
    """Whether a build gives reasons, and the lines of each command."""
    build = partial(tool.find_or_build, version, folder)
    probed, *recorded = transcripts.record([reasons.PROBE, *cases], build, cache, str(version))
    return reasons.are_given(probed), [lines for transcript in recorded for lines in transcript]


def report_differences(commands: list[str], before: list[list[str]], after: list[list[str]]) -> int:
    differing = 0
    for command, old, new in zip(commands, before, after, strict=True):
        if old != new:
            differing += 1
            changes = list(difflib.unified_diff(old, new, n=0, lineterm=""))[2:]
            print(f"aoimc {command}", *changes[:DIFFERING_LINES_SHOWN], sep="\n  ")
    return differing


def report_reasons(printed: list[list[str]]) -> None:
    counts = Counter(reason for lines in printed for reason in reasons.of_rows(lines))
    print("Rows with each reason:" if counts else "No row has a reason.")
    for reason, count in counts.most_common():
        print(f"{count:8} {reason}")


def main() -> None:
    arguments = read_arguments()
    cases = [case for family in arguments.only for case in FAMILIES[family]()]
    commands = [command for case in cases for command in case.commands]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        before_has_reasons, before = outputs(arguments.before, cases, folder, arguments.cache or folder / "before")
        after_has_reasons, after = outputs(arguments.after, cases, folder, folder / "after")
    with_reasons = after if after_has_reasons else before
    if before_has_reasons != after_has_reasons:
        before = [reasons.set_aside(lines) for lines in before]
        after = [reasons.set_aside(lines) for lines in after]
    differing = report_differences(commands, before, after)
    report_reasons(with_reasons)
    print(f"{len(commands)} commands, {sum(map(len, before))} lines of output, {differing} commands differ")
    raise SystemExit(1 if differing else 0)


if __name__ == "__main__":
    main()
