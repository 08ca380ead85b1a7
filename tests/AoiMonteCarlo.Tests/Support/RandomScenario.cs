namespace AoiMonteCarlo.Tests.Support;

/// <summary>A scenario of random formulas, with every function, and with values that go wrong among them.</summary>
internal sealed class RandomScenario(int seed, bool withKeys = false)
{
    private const int Depth = 3;

    private const string TwoNodes = "lambda = 0.4\ndelta = 0.45\nqueue_capacity = 6\nv = 3\n";

    private const string Nodes = """
        [[node]]
        name = "d"
        kind = "data"
        lambda = 0.3
        queue_capacity = 4
        [[node]]
        name = "s"
        kind = "sensor"
        count = 3
        p = "0.5 + i/8"
        snr_db = "6 + i"
        delta = 0.4
        [[node]]
        name = "m"
        kind = "sensor"
        """;

    private static readonly string[] Numbers =
    [
        "0",
        "1",
        "2",
        "3",
        "-1",
        "0.5",
        "2.5",
        "-0.25",
        "1e9",
        "k",
        "x",
        "n",
        "inf",
    ];
    private static readonly string[] Signs =
    [
        "+",
        "+",
        "-",
        "-",
        "*",
        "*",
        "/",
        "^",
        "<",
        "<=",
        ">",
        ">=",
        "==",
        "!=",
        "and",
        "or",
    ];
    private static readonly string[] OfOne =
    [
        "abs",
        "sqrt",
        "exp",
        "log",
        "log2",
        "log10",
        "floor",
        "ceil",
        "round",
        "erf",
        "erfc",
        "qfunc",
        "sign",
        "-",
        "not",
    ];

    private readonly Random _random = new(seed);
    private readonly bool _isNetwork = withKeys || seed % 2 == 1;

    // What the formula being made may read.
    private bool _seesEnd;
    private bool _seesSuccess;
    private bool _seesTerms;
    private bool _seesKeys = true;

    public string Write()
    {
        string parameters = $"k = {One("2", "0", "5")}\nx = {One("0.3", "-1.5", "0.9", "1e40")}";
        string terms = $"t = \"{Any(null)}\"\nsensor.u = \"{Any("sensor")}\"";
        _seesTerms = true;
        string nodes = withKeys ? NodesWithKeys() : Nodes;
        string form = One("send", "score");
        _seesSuccess = form == "score" && _random.Next(2) == 0;
        string rules = $"data.{form} = \"{Any("data")}\"\n{form} = \"{Any("sensor")}\"";
        (_seesSuccess, _seesEnd) = (false, true);
        string model = _isNetwork
            ? $"channel = \"{One("collision", "rayleigh")}\"\nmax_senders = {One("1", "2", "3")}\n"
            : TwoNodes;
        model += withKeys ? $"channel_capacity = {One("1", "2", "inf")}\n" : "";
        return $$"""
            {{model}}start = "{{One("empty", "empty", "loaded")}}"
            [parameters]
            {{parameters}}
            [arrays]
            list = [0.5, -2, 7, inf]
            grid = [[0, 1], [1, 1], [3, 0]]
            [terms]
            {{terms}}
            [state]
            g = { start = "{{One("0", "1", "k", "x", "coin(0.5)", "randint(0, k)")}}", next = "{{Next(null)}}" }
            sensor.h = { start = "{{One("0", "i", "-2", "normal(g, i)")}}", loaded = 1, next = "{{Next("sensor")}}" }
            [policies.own]
            {{rules}}
            [metrics]
            whole = "{{Any(null)}}"
            data.own = "{{Any("data")}}"
            sensor.own = { value = "{{Any("sensor")}}", when = "{{Any("sensor")}}" }
            sensor.kept = "h + g"
            {{(_isNetwork ? nodes : "")}}
            """;
    }

    private string One(params string[] choices) => choices[_random.Next(choices.Length)];

    /// <summary>The keys read neither each other nor the terms, so that none waits for itself.</summary>
    private string NodesWithKeys()
    {
        (_seesTerms, _seesKeys) = (false, false);
        string buffer = One("'latest'", "'none'", "'fcfs'", "'fcfs'\ndeadline = 4\nqueue_capacity = 3");
        string nodes = $"""
            [[node]]
            name = "d"
            kind = "data"
            lambda = "{Chance("data")}"
            ready = "{One("true", Ready("data"))}"
            [[node]]
            name = "s"
            kind = "sensor"
            count = 3
            p = "{Chance("sensor")}"
            delta = "{Chance("sensor")}"
            lambda = "{Chance("sensor")}"
            buffer = {buffer}
            [[node]]
            name = "m"
            kind = "sensor"
            p = "{Chance("sensor")}"
            ready = "{Ready("sensor")}"
            """;
        (_seesTerms, _seesKeys) = (true, true);
        return nodes;
    }

    /// <summary>Each reads the state, since a fixed probability that is out of range would be refused.</summary>
    private string Chance(string kind) =>
        string.Format(
            null,
            One(
                "0.4",
                "1/(1 + abs({0}) + g*g)",
                "({0}) > 1 or s1.age > 3",
                "if(({0}) * g, 0.25, if(s1.wait > 0, i/4, 0.9))",
                "if(({0}) + g, x, 0.5)"
            ),
            Any(kind, 1)
        );

    /// <summary>An age, which is never 0, keeps it from being a fixed fraction, which would be refused.</summary>
    private string Ready(string kind) => $"({Any(kind, 2)}) * s1.age";

    private string Next(string kind) =>
        string.Format(null, One("{0}", "{0}", "({0}) > 1", "mod(floor({0}), 5)", "max(min({0}, 9), -9)"), Any(kind));

    private string Any(string kind, int depth = Depth)
    {
        string Part() => Any(kind, depth - 1);
        return (depth == 0 ? 0 : _random.Next(16)) switch
        {
            < 2 => Leaf(kind),
            < 7 => $"(({Part()}) {One(Signs)} ({Part()}))",
            7 => $"({One(OfOne)}({Part()}))",
            8 => $"{One("min", "max", "mod", "nchoosek")}({Part()}, {Part()})",
            9 or 10 => $"if({Part()}, {Part()}, {Part()})",
            11 => One($"pick({Part()}, {Part()}, 4, 7)", $"({Part()} < {Part()} <= {Part()})"),
            12 => One($"coin({Part()})", $"coin(1/(1 + abs({Part()})))", "coin(0.4)", "coin(x)", "uniform()"),
            13 => One(
                $"{One("exponential", "geometric")}({One("0.4", "1", Part())})",
                One("uniform", "normal", "lognormal", "gamma", "pareto", "randint")
                    + $"({One("1", "2", "1", Part())}, {One("3", "4", "3", Part())})",
                $"choice(abs({Part()}), 2, k)"
            ),
            14 => One(
                $"list[({Part()}) + g]",
                "grid[1 + coin(0.4), 2]",
                "list[randint(1, 3)]",
                $"list[1 + (({Part()}) > g)]",
                $"grid[3 - (g == ({Part()})), 1 + coin(0.5)]"
            ),
            _ => OverNodes(depth),
        };
    }

    private string OverNodes(int depth)
    {
        bool sawSuccess = _seesSuccess;
        _seesSuccess = false;
        string nodes = _isNetwork ? One("data", "sensor", "s") : One("data", "sensor");
        string inner = Any(nodes == "data" ? "data" : "sensor", depth - 1);
        _seesSuccess = sawSuccess;
        return $"{One("sum", "min", "max")}_over({nodes}, {inner})";
    }

    private string Leaf(string kind)
    {
        string sensor = _isNetwork ? One("s1", "s3", "m") : "sensor";
        List<string> names =
        [
            "g",
            "data.queue",
            $"{sensor}.age",
            $"{sensor}.h",
            .. _seesTerms ? ["t", $"{sensor}.u"] : Array.Empty<string>(),
        ];
        if (_seesEnd)
            names.AddRange("senders", $"{sensor}.delivered", "data.dropped");

        if (kind is not null)
        {
            names.AddRange(
                kind == "data"
                    ? ["queue", "queue", "can_send", "p"]
                    : ["age", "age", "battery", "h", "can_send", "p", "i"]
            );
            if (_seesEnd)
                names.AddRange(
                    kind == "data"
                        ? ["send", "arrived", "next.queue"]
                        : ["send", "delivered", "harvested", "next.age", "next.battery"]
                );

            if (_seesSuccess)
                names.AddRange("success", "success", "success");
        }

        if (withKeys)
            names.AddRange([
                "s2.queue",
                "s3.wait",
                .. _seesEnd ? ["s1.dropped", "s2.arrived", "s3.next.wait"] : Array.Empty<string>(),
            ]);
        if (withKeys && _seesKeys)
            names.AddRange("s1.lambda", "s2.delta", "m.ready");
        if (!_seesKeys)
            names.RemoveAll(name => name is "p" or "can_send");

        return _random.Next(4) == 0 ? One(Numbers) : One([.. names]);
    }
}
