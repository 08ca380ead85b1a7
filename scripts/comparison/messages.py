"""Notes and refusals, which say whether a setting came from an option, from --set or from a place in the file."""

from collections.abc import Iterator

from comparison.case import Case

SHORT = "slots = 200\nreplicas = 8\nwarmup = 50\n"
SENSOR = '[[node]]\nname = "s"\nkind = "sensor"\n'
WAITING = '[parameters]\ngamma = 2\n[policies.wait]\nsensor.send = "age >= gamma"\ndata.send = "true"\n'
SMALL = "lambda = 0.3\nqueue_capacity = 2\nbattery_capacity = 1\n"
COST = "sensor.age+data.queue"

# Each scenario, with the verbs and options that it is given to.
SCENARIOS = {
    'policy = "dpp-aoi"\nq1 = 0.5\nchannel_capacity = 2\ntarget = "aoi"\nmax_slots = 1e9\n[parameters]\nidle = 1\n': [
        "run",
        "run --q1 0.4 --channel-capacity 3 --target queue --max-slots 1e8 --set idle=2",
        "run --set q1=0.4 --set channel_capacity=3 --set max-slots=1e8 --quiet",
        "run --set Q1=0.4 --set IDLE=2 --set ξ=0.1",
        "trace --slots 2",
    ],
    f'policy = "max-age"\nlambda = 0.2\n{SENSOR}lambda = 0.5\nbuffer = "none"\ndeadline = 3\nq = 0.5\n': [
        "run",
        "run --lambda 0.3 --set s.deadline=4 --set s.queue_capacity=2 --set S.Q=0.1 --set s.snr-db=3",
        "solve --start empty,loaded",
        "run --set s.p=2",
        "run --set s.p=2*i",
        "run --set t.p=1",
        "run --set s.colour=1",
        "run --channel strong",
    ],
    f'start = ["empty", "loaded"]\n[policies.a]\nsend = "0.5"\n[policies.b]\nsend = "q"\n{SENSOR}': [
        "run",
        "solve",
        "decisions --policy a",
    ],
    WAITING: [
        "run --set gamma",
        "run --set gamma=1 --set GAMMA=2",
        "run --lambda 0.1 --set lambda=0.2",
        "run --set gama=1",
        "run --set gamma=1/0",
        "run --set gamma=age",
        "run --lambda gamma",
        "run --set lambda=gamma",
        "run --policy wiat",
        "run --against pra",
        "run --set against=pra",
        "run --precision 1% --target cost",
        "run --set gamma=1,2 --policy wait,pra --against wait",
        "trace --set gamma=1,2",
    ],
    f'policy = ["optimal", "pra"]\n{SMALL}': [
        "solve",
        f"solve --minimize {COST}",
        f"solve --set minimize={COST}",
        f"run --target objective --precision 20% --minimize {COST}",
        "run --target objective --precision 20% --policy pra",
        "solve --minimize sensor.agee",
        "solve --set minimize=sensor.agee",
        "solve --minimize 'sensor.age +'",
        "solve --minimize sensor.age --queue-capacity inf",
    ],
    f'policy = "optimal"\nminimize = "{COST}"\n{SMALL}': [
        "run --policy pra",
        "solve --minimize sensor.age+3*data.dropped",
        "decisions --lambda 0.1,0.2",
        "decisions --where colour=1",
        "decisions --q1 0.5 --where 'age<3'",
    ],
    'policy = "optimal"\nminimize = "sensor.age"\n': ["solve"],
    'minimize = "sensor.age + queue"\n': ["run", f"run --policy pra --minimize {COST}"],
    "minimize = 3\n": ["run --policy pra"],
    'lambda = "2*delta"\n': ["run", "run --delta 0.7"],
    'against = "dpp-energy"\n': ["run"],
    'precision = "1%"\nmax_slots = 10\n': ["run"],
    "lamda = 0.3\n": ["run"],
    f'policy = "optimal"\n{SENSOR}p = "uniform()"\n': ["solve"],
}
FORMULA_MISTAKES = [
    '[policies.a]\nsend = "age = 3"',
    '[policies.a]\nsend = "agee > 3"',
    '[policies.a]\nsend = "delivered"',
    '[policies.a]\nsend = "min(age"',
    '[policies.a]\nsend = "Δ > 3"',
    '[policies.a]\nsend = "true"\nscore = "age"',
    '[terms]\na = "b"\nb = "a"\n[metrics]\nc = "a"',
    "[state]\nx = { start = 0 }",
    '[state]\nx = { start = "s.age", next = "x" }',
    '[metrics]\naoi = "s.age"',
    '[metrics]\ns.m = "success"',
    "[parameters]\nlevel = 1",
]
WITHOUT_A_FILE = [
    "decisions --help",
    "decisions",
    "run --set gamma=1",
    "run --set q1=0.5 --policy dpp-aoi --slots 200 --warmup 0 --channel-capacity 2",
    "run --minimize agee",
    "run absent.toml",
    "run 0.3",
]


def with_file(verb_and_options: str, text: str) -> Case:
    verb, _, options = verb_and_options.partition(" ")
    return Case([f"{verb} a.toml {options}"], {"a.toml": (SHORT + text).encode()})


def cases() -> Iterator[Case]:
    for text, uses in SCENARIOS.items():
        yield from (with_file(use, text) for use in uses)
    yield from (with_file("run", f"{mistake}\n{SENSOR}") for mistake in FORMULA_MISTAKES)
    yield from (Case([command]) for command in WITHOUT_A_FILE)
