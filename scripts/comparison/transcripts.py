"""Runs cases on a build, and keeps what they gave."""

import hashlib
import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from comparison.case import Case

# The lines of each command of a case.
Transcript = list[list[str]]

RAW_FILES = "raw*.parquet"
PARQUET_CHECKSUM_END = 32
PARQUET_TAIL_BYTES = 8
PARQUET_LENGTH_BYTES = 4


def record(cases: list[Case], build: Callable[[], str], cache: Path, version: str) -> list[Transcript]:
    """Runs the cases that the cache lacks for this version, and builds only if there are any."""
    paths = [cache / f"{key(version, case)}.json" for case in cases]
    missing = {path: case for path, case in zip(paths, cases, strict=True) if not path.exists()}
    if missing:
        aoimc = Path(build()).resolve()
        cache.mkdir(parents=True, exist_ok=True)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(lambda path: save(run(aoimc, missing[path]), path), missing))
    return [json.loads(path.read_text()) for path in paths]


def key(version: str, case: Case) -> str:
    return hashlib.sha256(repr((version, case.commands, sorted(case.files.items()))).encode()).hexdigest()


def save(transcript: Transcript, path: Path) -> None:
    # An interrupted comparison must not leave half a transcript in the cache.
    unfinished = path.with_suffix(f".{os.getpid()}")
    unfinished.write_text(json.dumps(transcript))
    unfinished.replace(path)


def run(aoimc: Path, case: Case) -> Transcript:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        for file, contents in case.files.items():
            (folder / file).write_bytes(contents)
        return [output(aoimc, command, folder) for command in case.commands]


def output(aoimc: Path, command: str, folder: Path) -> list[str]:
    earlier = set(folder.iterdir())
    done = subprocess.run([aoimc, *shlex.split(command)], cwd=folder, capture_output=True, encoding="utf-8")
    lines = [*done.stdout.splitlines(), *done.stderr.splitlines(), f"exit {done.returncode}"]
    for path in sorted(set(folder.iterdir()) - earlier):
        lines += [f"made {path.name}", *contents_of(path)]
    return [line.replace(str(folder), ".") for line in lines]


def contents_of(path: Path) -> list[str]:
    """What no verb can print of a new file."""
    if path.suffix == ".svg":
        return path.read_text(encoding="utf-8").splitlines()
    if path.match(RAW_FILES):
        return [hashlib.sha256(pages_of(path.read_bytes())).hexdigest()]
    return []


def pages_of(parquet: bytes) -> bytes:
    """The values alone: the footer names the release, and the checksum covers the footer."""
    footer = int.from_bytes(parquet[-PARQUET_TAIL_BYTES:][:PARQUET_LENGTH_BYTES], "little")
    return parquet[PARQUET_CHECKSUM_END : -(footer + PARQUET_TAIL_BYTES)]
