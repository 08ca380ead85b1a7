namespace AoiMonteCarlo.Tests.Support;

/// <summary>A scenario of random formulas on whole numbers and conditions, of which most fit narrow lanes.</summary>
internal sealed class RandomWholeScenario(int seed)
{
    private const int Depth = 2;

    private const string Nodes = """
        channel_capacity = 2
        [[node]]
        name = "d"
        kind = "data"
        lambda = 0.3
        [[node]]
        name = "s"
        kind = "sensor"
        count = 3
        p = "0.5 + i/8"
        delta = 0.4
        """;

    private readonly Random _random = new(seed);
    private string _kind;
    private bool _seesEnd;

    public bool IsNetwork => seed % 2 == 1;

    public string Write()
    {
        string rules = $"data.send = \"{Condition("data")}\"\nsensor.send = \"{Condition("sensor")}\"";
        _seesEnd = true;
        return $$"""
            policy = "{{One("own", "own", "own", "pra", IsNetwork ? "randomized" : "dpp-aoi")}}"
            {{(IsNetwork ? Nodes : "lambda = 0.5\ndelta = 0.45")}}
            [parameters]
            k = {{One("2.5", "7", "300.25", "32600", "40000")}}
            [state]
            sensor.on = { start = 1, next = "{{Condition("sensor")}}" }
            [policies.own]
            {{rules}}
            [metrics]
            data.often = "{{Condition("data")}}"
            sensor.often = "{{Condition("sensor")}}"
            """;
    }

    private string One(params string[] choices) => choices[_random.Next(choices.Length)];

    private string Condition(string kind)
    {
        _kind = kind;
        return Condition(Depth);
    }

    private string Condition(int depth) =>
        _random.Next(depth == 0 ? 4 : 7) switch
        {
            0 => $"({Level()} {Sign()} {One("0", "3", "k", "32767", "-1")})",
            1 => $"({Count(depth)} {Sign()} {One("2", "k", Count(0))})",
            2 => $"({Level()} {One("<", "<=", ">", ">=")} {One("k", "1.5", "0.25", "200")} * {Level()})",
            3 => One(
                "coin(0.6)",
                _kind == "sensor" ? "(on > 0)" : "coin(0.2)",
                _seesEnd ? "(delivered > 0)" : "coin(0.9)"
            ),
            4 => $"(not {Condition(depth - 1)})",
            _ => $"({Condition(depth - 1)} {One("and", "or")} {Condition(depth - 1)})",
        };

    private string Sign() => One("<", "<=", ">", ">=", "==", "!=");

    private string Level() =>
        _kind == "data"
            ? One("queue", "queue", IsNetwork ? "max_over(s, age)" : "sensor.age")
            : One("age", "age", "battery", IsNetwork ? "d.queue" : "data.queue");

    private string Count(int depth) =>
        _random.Next(depth == 0 ? 1 : 6) switch
        {
            0 => Level(),
            1 => $"({Count(depth - 1)} {One("+", "-")} {One("4", Count(depth - 1))})",
            2 => $"({One("2", "3", "17")} * {Count(depth - 1)})",
            3 => $"{One("min", "max")}({Count(depth - 1)}, {One("5", Count(depth - 1))})",
            4 => $"abs({Count(depth - 1)} - 9)",
            _ => $"if({Condition(depth - 1)}, {Count(depth - 1)}, 6)",
        };
}
