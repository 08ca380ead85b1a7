"""The coverage study of refine, which chooses the points to run again from their own results."""

import statistics
import tempfile
from pathlib import Path

import tool

ROUGH = ("--slots", "2e4", "--max-warmup", "1e5")


def relative_half_width(row: dict[str, str]) -> float:
    mean = float(row["mean"])
    return max(float(row["ci_high"]) - mean, mean - float(row["ci_low"])) / mean


def rows(aoimc: str, *options: str) -> list[dict[str, str]]:
    """A rough run's rows after a plain refine, and then one to the median width, which chooses most by chance."""
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "results.parquet")
        tool.rows(aoimc, "run", *ROUGH, *options, "--out", file)
        tool.rows(aoimc, "refine", file)
        median = statistics.median(map(relative_half_width, tool.rows(aoimc, "show", file, "--metric", "aoi")))
        tool.rows(aoimc, "refine", file, "--precision", repr(median), "--target", "aoi")
        return tool.rows(aoimc, "show", file)
