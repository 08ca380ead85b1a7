"""The word that says why a row is not ok. Older builds lack it, in tables and in warnings."""

import re
from collections.abc import Iterator

from comparison.case import Case
from comparison.transcripts import Transcript

# Its output has reasons if the build has.
PROBE = Case(["run --policy pra --slots 100 --replicas 1 --warmup 0 --format csv"])

CSV_HEADER = re.compile(r"point,.*,reason")
CSV_ROW = re.compile(r"p[0-9a-f]{16},.*(?P<whole>,(?P<word>\w*))")
JSON_ROW = re.compile(r'\{"point":.*(?P<whole>,"reason":(?:null|"(?P<word>\w+)"))\},?')
WARNING_END = re.compile(r"^(warning: .*) Reason: \w+$")


def are_given(probed: Transcript) -> bool:
    return has_column(probed[0])


def has_column(lines: list[str]) -> bool:
    return CSV_HEADER.fullmatch(lines[0]) is not None


def row_pattern(lines: list[str]) -> re.Pattern[str]:
    return CSV_ROW if has_column(lines) else JSON_ROW


def of_rows(lines: list[str]) -> Iterator[str]:
    rows = map(row_pattern(lines).fullmatch, lines)
    return (row["word"] for row in rows if row and row["word"])


def set_aside(lines: list[str]) -> list[str]:
    """One command's output as a build without reasons gives it."""
    pattern = row_pattern(lines)
    plain = [WARNING_END.sub(r"\1", without_cell(line, pattern)) for line in lines]
    if has_column(lines):
        plain[0] = plain[0].removesuffix(",reason")
    return plain


def without_cell(line: str, pattern: re.Pattern[str]) -> str:
    row = pattern.fullmatch(line)
    return line[: row.start("whole")] + line[row.end("whole") :] if row else line
