namespace AoiMonteCarlo.Tests.Support;

/// <summary>
/// A random scenario that a chain can follow, with every kind of node, key, channel and policy among them.
/// </summary>
internal sealed class SmallScenario(int seed)
{
    private readonly Random _random = new(seed);

    /// <summary>It runs <c>optimal</c> first, and then policies that see no more and keep to its senders.</summary>
    public string Write()
    {
        bool isTwoNodes = seed % 5 == 0;
        bool hasData = isTwoNodes || _random.Next(3) == 0;
        string channel = isTwoNodes
            ? One("strong", "weak", "rayleigh")
            : One("collision", "collision", "rayleigh", hasData ? "weak" : "collision");
        string[] builtIn =
            isTwoNodes ? ["dpp-aoi", "dpp-paoi", "dpp-energy"]
            : hasData ? ["dpp-aoi", "dpp-paoi", "dpp-energy", "round-robin"]
            : ["max-age", "max-weight", "whittle", "dpp-paoi", "round-robin"];
        string sensor = isTwoNodes ? "sensor" : "s";
        string other = isTwoNodes ? "data" : "o";
        string cost = hasData ? $"{other}.queue + {One("0", "3")}*{other}.dropped" : $"{other}.age";
        string model = isTwoNodes
            ? $"lambda = {One("0.2", "0.4")}\ndelta = {One("0.4", "0.7")}\n"
                + $"queue_capacity = 3\nbattery_capacity = {One("1", "2")}"
            : $"max_senders = 2\n{(channel == "collision" ? "channel_capacity = " + One("1", "1", "2") : "")}";

        // Scores that are blind to a collision would make one in every slot.
        bool seeSuccess = model.EndsWith("channel_capacity = 1", StringComparison.Ordinal) || _random.Next(2) == 0;
        string Score(params string[] choices) => seeSuccess ? $"success * ({One(choices)})" : One(choices);
        return $$"""
            policy = ["optimal", "scores", "wishes", "pra", "{{One(builtIn)}}"]
            minimize = "{{string.Format(
                null,
                One("{0}.age", "{0}.age^2/4", "min({0}.age, 6)"),
                sensor
            )}} + {{cost}} + {{One("0", "2", "3*good")}}*{{sensor}}.send"
            channel = "{{channel}}"
            v = 2
            age_thresholds = 3
            {{model}}
            [state]
            good = { start = 1, next = "{{One("if(good, coin(0.8), coin(0.4))", "1 - good", "coin(0.6)")}}" }
            {{sensor}}.misses = { start = 0, next = "if(delivered, 0, {{One(
                "min(misses + send, 2)",
                "mod(misses + send, 2)/2 > 0"
            )}})" }
            [policies.scores]
            {{sensor}}.score = "{{Score("age", "age - 1.5", "p * age^2 + misses")}}"
            {{other}}.score = "{{(hasData ? Score("queue", "2*queue") : Score("age"))}}"
            [policies.wishes]
            {{sensor}}.send = "{{One("age >= 3", "good or coin(0.3)", "misses == 0 or coin(0.5)")}}"
            {{other}}.send = "{{One($"not {sensor}.send", "coin(0.4)")}}"
            [metrics]
            {{sensor}}.late = { value = "age + misses", when = "{{One("delivered", "send and coin(0.5)")}}" }
            busy = "senders + good * {{sensor}}.next.age"
            {{(isTwoNodes ? "" : Nodes(hasData, channel))}}
            """;
    }

    private string One(params string[] choices) => choices[_random.Next(choices.Length)];

    private string Nodes(bool hasData, string channel)
    {
        string P(params string[] choices) => channel == "collision" ? $"p = \"{One(choices)}\"" : "";
        string other = hasData
            ? $"kind = 'data'\nlambda = \"{One("0.2", "0.1 + 0.2*good")}\"\nqueue_capacity = 2"
            : $"kind = 'sensor'\nweight = {One("1", "2")}";
        string limit = One(
            "",
            "delta = 0.6\nbattery_capacity = 2",
            "delta = '0.4 + 0.5*good'\nbattery_capacity = 1",
            "ready = 'good or misses'",
            "lambda = 0.7",
            "lambda = '0.5 + 0.3*good'\nbuffer = 'none'",
            "lambda = 0.6\ndeadline = 2",
            "lambda = 0.6\nbuffer = 'fcfs'\ndeadline = 3\nqueue_capacity = 2"
        );
        return $"""
            [[node]]
            name = "o"
            {other}
            q = 0.5
            {P("0.9", "1", "0.7 + 0.2*good")}
            [[node]]
            name = "s"
            kind = "sensor"
            q = 0.6
            age_threshold = {One("1", "3")}
            {P("0.8", "1 - 0.4^(1 + misses)", "0.6 + 0.3*good")}
            {limit}
            """;
    }
}
