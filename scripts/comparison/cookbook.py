"""Every example scenario, under each verb."""

import re
from collections.abc import Iterator
from pathlib import Path

import tool
from comparison.case import Case, files_at

SHORT_RUN = "--slots 2000 --replicas 16"

# What narrows an example to one point, for the verbs that take only one.
ONE_POINT = {
    "against-optimum": "--set gamma=4",
    "age-costs": "--set b.p=0.5",
    "costly-sends": "--set gamma=4",
    "fading-network": "--max-senders 2",
    "finite-battery": "--set gamma=8",
    "harq": "--set error=0.5 --set tries=4",
    "incorrect-information": "--set stay=0.7 --set gamma=2",
    "index-policies": "--set poor_link=0.4",
    "load-sweep": "--channel weak --lambda 0.3 --v 5",
    "markov-channel": "--set bad_spell=5",
    "max-weight": "--set far.count=1 --set near.count=1",
    "own-dpp": "--v 2",
    "random-arrivals": "--set second_rate=0.5",
    "relay": "--set relay.p=0.6",
    "scarce-energy": "--delta 0.3 --battery-capacity 5 --v 5",
    "send-budget": "--set price=8",
    "threshold-aloha": "--set s.count=2 --set s.q=0.5 --set s.age_threshold=4",
    "two-channels": "--channel-capacity 2 --set s.count=3 --set s.p=0.8",
    "typed-policy": "--set gamma=4",
    "update-buffers": "--set s.lambda=0.3 --set s.buffer=latest",
    "version-age": "--set change_rate=0.3 --set s.q=0.5",
    "wait-for-age": "--set gamma=4 --battery-capacity 3",
}
# These chains take long or are too large, even at one point.
SLOW_TO_SOLVE = {"fading-network"}


def first_policy(text: str) -> str:
    """The option for the file's first policy, which is the one that most examples are about."""
    named = re.search(r'^policy = \[?"([\w-]+)"|^\[policies\.([\w-]+)\]', text, re.MULTILINE)
    return f"--policy {named[1] or named[2]}" if named else ""


def commands(path: Path) -> Iterator[str]:
    text = path.read_text(encoding="utf-8")
    point = f"{path.name} {ONE_POINT.get(path.stem, '')}"
    has_optimum = '"optimal"' in text
    against = "--against optimal" if has_optimum else ""
    yield f"run {path.name} {SHORT_RUN} --warmup 500"
    yield f"run {point} {SHORT_RUN} --start loaded --precision 0.5% --max-slots 4e6 {against}"
    yield f"trace {point} {first_policy(text)} --start empty --slots 40"
    if path.stem not in SLOW_TO_SOLVE:
        yield f"solve {point} {against}"
    if has_optimum:
        yield f"decisions {point}"


def cases() -> Iterator[Case]:
    for path in sorted((tool.ROOT / "examples").rglob("*.toml")):
        for command in commands(path):
            yield Case([f"{command} --format csv"], files_at(path))
