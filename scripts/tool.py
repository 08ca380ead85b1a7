"""What the study scripts share: a fresh build of aoimc, and its output as rows."""
import csv
import io
import math
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def build(root: Path = ROOT) -> str:
    """Builds the tool in release mode and returns its path."""
    return build_project(root / "src" / "AoiMonteCarlo.Cli", "aoimc")


def build_project(project: Path, program: str) -> str:
    command = ["dotnet", "build", project, "--configuration", "Release", "--disable-build-servers"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return str(project / "bin" / "Release" / "net10.0" / program)


def find_or_build(version: str | None, folder: Path) -> str:
    """The working tree's tool, a built one at a path, or that of a commit, which is built in the folder."""
    if version is None:
        return build()
    if Path(version).is_file():
        return version
    clone = tempfile.mkdtemp(dir=folder)
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    subprocess.run(["git", "-C", clone, "checkout", "--quiet", version], check=True)
    return build(Path(clone))


def rows(aoimc: str, *arguments: str) -> list[dict[str, str]]:
    done = subprocess.run([aoimc, *arguments, "--format", "csv"], capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return list(csv.DictReader(io.StringIO(done.stdout)))


def count_hits(estimates: list[dict[str, str]], exact: float, digits: int) -> tuple[int, int]:
    """How many of the intervals marked ok hold a value that is known to so many digits, and how many there are."""
    last_digit = math.floor(math.log10(exact)) - (digits - 1)
    rounding = 0.5 * 10 ** last_digit
    sound = [row for row in estimates if row["status"] == "ok"]
    hits = sum(float(row["ci_low"]) - rounding <= exact <= float(row["ci_high"]) + rounding for row in sound)
    return hits, len(sound)


def chance_of_so_few(hits: int, trials: int, rate: float) -> float:
    """The binomial probability of at most so many hits."""
    def log_chance(count: int) -> float:
        ways = math.lgamma(trials + 1) - math.lgamma(count + 1) - math.lgamma(trials - count + 1)
        return ways + count * math.log(rate) + (trials - count) * math.log(1 - rate)

    return sum(math.exp(log_chance(count)) for count in range(hits + 1))
