"""The unit of comparison."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Case:
    """Commands that run in turn, in a new folder that holds these files."""

    commands: list[str]
    files: dict[str, bytes] = field(default_factory=dict)


def files_at(*paths: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in paths}
