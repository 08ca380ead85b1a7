"""Built-in policies: both models, edge values, solve, trace, tails, precision, help and refusals."""

import random
from collections.abc import Iterator

import tool
from comparison.case import Case, files_at

TWO_NODE_POLICIES = "--policy pra,dpp-aoi,dpp-paoi,dpp-energy"
ANY_NETWORK_POLICIES = "pra,round-robin,randomized,dpp-aoi,dpp-paoi,dpp-energy"
SENSOR_POLICIES = "max-age,max-weight,whittle"
TAILS = "--age-thresholds 0,3,10 --queue-thresholds 0,2,9 --quantiles 0.5,0.99"
RANDOM_NETWORKS = 40
RANDOM_TWO_NODE_POINTS = 30


def two_node_commands() -> Iterator[str]:
    run = f"run {TWO_NODE_POLICIES}"
    edges = "--lambda 0,0.4,1 --delta 0,0.5,1"
    yield f"{run} --channel strong,weak,rayleigh --lambda 0.2,0.7 --delta 0.2,0.6 --slots 2e4 --v 20"
    yield f"{run} --start empty,loaded --queue-capacity 5,inf --battery-capacity 2,inf --slots 1e4 --v 10 {TAILS}"
    yield f"{run} --lambda 0.3,0.6 --against dpp-aoi --precision 0.2% --slots 1e4"
    yield f"{run} --lambda 0.5 --precision 1e-5 --max-slots 3e7 --slots 1e4 --target queue,aoi"
    yield f"{run} --lambda 0.5,0.93,0.97 --warmup 1000 --slots 1,3e4 --estimator plain --independent-points"
    yield f"{run} --replicas 1 --slots 1e4 --seed 1:3"
    yield f"{run} {edges} --q1 0,0.5,1 --q2 0,0.5,1 --v 0,5 --alpha-max 0,0.7,1 --slots 2000 --replicas 16 --warmup 500"
    for p1 in "0 --p1-together 0", "1 --p1-together 0,1":
        for p2 in "0 --p2-together 0", "1 --p2-together 0,0.5,1":
            channel = f"--p1-alone {p1} --p2-alone {p2} {edges} --v 3 --queue-capacity 3,inf --age-thresholds 0,2"
            yield f"{run} {channel} --q1 0.5,1 --q2 1 --slots 2000 --replicas 8 --warmup 100"
            yield f"solve {TWO_NODE_POLICIES} {channel}"
    yield "run --policy dpp-aoi --channel weak --lambda 0.6,0.7 --delta 0.5,0.6 --slots 1e5 --replicas 16"
    yield "run --policy dpp-aoi --channel weak --lambda 0.6:0.05:0.9 --delta 0.3:0.1:0.7 --slots 2e4 --warmup 1000"
    yield "run --policy pra --q2 0.3,best-aoi,best-peak-aoi --xi 0.001,0.01 --battery-capacity 3,inf --slots 1e4"
    solve = f"solve {TWO_NODE_POLICIES}"
    yield f"{solve} --channel strong,weak --lambda 0.3,0.6,0.97 --delta 0.3,0.8 --v 4 --battery-capacity 4,inf {TAILS}"
    yield f"{solve} {edges} --q1 0,1 --q2 0,0.5,1 --v 0,3 --alpha-max 0,0.7 --queue-capacity 4,inf"
    yield f"{solve} --lambda 0.3 --v 4 --against dpp-energy"
    yield f"{solve} {edges} --q1 0,1 --q2 0,0.5,1 --v 0,3 --alpha-max 0,0.7,0.12345678 --battery-capacity 2"
    yield "solve --policy pra --channel weak --lambda 0.55 --delta 0.4,1 --q2 best-aoi,best-peak-aoi"
    for policy in "pra", "dpp-aoi", "dpp-paoi --alpha-max 0.7", "dpp-energy", "dpp-paoi --p1-alone 0 --p1-together 0":
        yield f"trace --policy {policy} --v 5 --slots 300 --replica 3 --warmup auto"


def random_two_node_commands(chance: random.Random) -> Iterator[str]:
    for _ in range(RANDOM_TWO_NODE_POINTS):
        point = (
            f"{TWO_NODE_POLICIES} --channel {chance.choice(['strong', 'weak', 'rayleigh'])}"
            f" --lambda {chance.uniform(0, 0.8):.3f} --delta {chance.uniform(0.05, 1):.3f}"
            f" --v {chance.choice([0.5, 2, 8])} --alpha-max {chance.choice([0.5, 1, 2])}"
            f" --queue-capacity {chance.choice([3, 30, 'inf'])} --battery-capacity {chance.choice([1, 10, 'inf'])}"
        )
        yield f"run {point} --slots 2e4 --replicas {chance.choice([8, 64])} --warmup {chance.choice([0, 5000, 'auto'])}"
        yield f"solve {point}"


def random_node(chance: random.Random, name: str, kind: str, with_share: bool) -> str:
    choices: dict[str, list[float]]
    choices = {"count": [1, 2], "p": [0, 0.4, 0.9, 1, 1], "snr_db": [6, 12], "q": [0.1, 0.3, 1]}
    if kind == "data":
        choices |= {"lambda": [0, 0.05, 0.1, 1], "queue_capacity": [2, 20]}
    else:
        choices |= {"delta": [0, 0.1, 0.6, 1], "battery_capacity": [1, 8], "weight": [0.5, 4], "age_threshold": [1, 6]}
    keys = {key: chance.choice(values) for key, values in choices.items() if key == "lambda" or chance.random() < 0.5}
    if with_share:
        keys["share"] = chance.choice([0, 1, 3])
    return f'[[node]]\nname = "{name}"\nkind = "{kind}"\n' + "".join(f"{key} = {keys[key]}\n" for key in keys)


def random_networks(chance: random.Random) -> Iterator[Case]:
    for number in range(RANDOM_NETWORKS):
        kinds = [chance.choice(["data", "sensor", "sensor"]) for _ in range(chance.randint(1, 3))]
        with_share = chance.random() < 0.3
        scenario = f"network-{number}.toml"
        nodes = [random_node(chance, name, kind, with_share) for name, kind in zip("abc", kinds, strict=False)]
        policies = ANY_NETWORK_POLICIES if "data" in kinds else f"{ANY_NETWORK_POLICIES},{SENSOR_POLICIES}"
        options = chance.choice(["", TAILS, "--against round-robin", "--start loaded", "--max-senders 3"])
        warmup = "auto" if number % 8 == 0 else 1000
        command = (
            f"run {scenario} --policy {policies} --channel collision,rayleigh --v 4"
            f" --slots 4000 --replicas 16 --warmup {warmup} {options} --format csv"
        )
        yield Case([command], {scenario: "".join(nodes).encode()})


def example_commands() -> Iterator[str]:
    for example in "fading-network", "max-weight", "scarce-energy":
        yield f"run {example}.toml --slots 1e4"
    yield "run threshold-aloha.toml --slots 2000"
    yield "run max-weight.toml --slots 1e4 --precision 0.1% --target weighted_aoi"
    yield "solve max-weight.toml"


def text_commands() -> Iterator[str]:
    """Commands whose output is for people: help, tables, notes and refusals."""
    fading = "fading-network.toml"
    yield "--help"
    for verb in "run", "solve", "trace", "show", "plot", "reproduce", "submit", "merge":
        yield f"{verb} --help"
    yield "run --slots 1e4 --lambda 0.3,0.6 --max-senders 2 --snr1-db 3 --target aoi"
    yield "run --policy dpp-aoi --slots 1e4 --q1 0.5 --xi 0.1 --alpha-max 2"
    yield f"run {fading} --policy pra --slots 1e3 --lambda 0.1 --q1 0.5"
    for options in "--policy whittle", "--channel strong", "--policy dpp-paoi --v 1e9 --alpha-max 1e-7":
        yield f"run {fading} {options}"
    yield f"trace {fading} --policy pra"
    for options in (
        "--policy round-robin",
        "--policy dpp",
        "--channel collision",
        "--p1-together 0.99",
        "--p-both 0.9",
        "--policy dpp-paoi --v 1e9 --alpha-max 1e-7",
        "--against dpp-energy",
        "--against pra --q1 0.9,1",
        "--precision 1% --target weighted_aoi",
        "--precision 1% --max-slots 10",
        "--q2 best",
        "--lamda 1",
    ):
        yield f"run {options}"


def with_examples(command: str) -> Case:
    named = [tool.ROOT / "examples" / word for word in command.split() if word.endswith(".toml")]
    return Case([command], files_at(*named))


def cases() -> Iterator[Case]:
    chance = random.Random(1)
    for command in *two_node_commands(), *random_two_node_commands(chance), *example_commands():
        yield with_examples(f"{command} --format csv")
    yield from random_networks(chance)
    yield from map(with_examples, text_commands())
