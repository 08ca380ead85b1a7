using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>Policies that are both typed and written by hand as a vector struct, as every built-in policy is.</summary>
internal static class TypedWork
{
    public static readonly string[] Names =
    [
        "wait-for-age",
        "aloha-100",
        "dpp-aoi",
        "dpp-paoi",
        "max-weight-10",
        "max-weight-1000",
    ];

    private const int Gamma = 5;

    public static Experiment Written(string name) =>
        name switch
        {
            "wait-for-age" => Model(name).WithPolicy(Policy.ForTwoNodes("written", _ => new WaitForAge(Gamma))),
            "aloha-100" => Model(name).With("policy", "pra"),
            "dpp-aoi" or "dpp-paoi" => Model(name).With("policy", name),
            _ => Model(name).With("policy", "max-weight"),
        };

    public static Experiment Typed(string name)
    {
        (string, string)[] rules = name switch
        {
            "wait-for-age" => [("sensor.send", "age >= gamma"), ("data.send", "not sensor.send")],
            "aloha-100" => [("send", "age >= age_threshold and coin(q)")],
            "dpp-aoi" => [("data.score", "success * queue"), ("sensor.score", "success * v * age")],
            "dpp-paoi" => [("data.score", "success * queue"), ("sensor.score", "success * z")],
            _ => [("score", "sqrt(weight*p) * age")],
        };
        return Model(name)
            .WithParameter("gamma", $"{Gamma}")
            .WithVariable("sensor.z", start: "0", next: "max(z + if(z <= v, alpha_max, 0) - delivered, 0)")
            .WithPolicy(Policy.FromFormulas("typed", rules));
    }

    private static Experiment Model(string name)
    {
        NodeGroup sensors = new NodeGroup("s", NodeKind.Sensor).With("p", 0.9);
        return name.Split('-') switch
        {
            ["aloha", string nodes] => new Experiment().WithNode(
                sensors.With("count", nodes).With("q", 0.0469).With("age_threshold", 220)
            ),
            ["max", _, string nodes] => new Experiment().WithNode(sensors.With("count", nodes)),
            _ => new Experiment().With("lambda", 0.2),
        };
    }

    private readonly struct WaitForAge(int gamma) : ITwoNodePolicy
    {
        private readonly Vector<int> _silentUpTo = new(gamma - 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot)
        {
            Mask sensor = slot.HasEnergy & Mask.Greater(slot.Age, _silentUpTo);
            return new(!sensor, sensor);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }
    }
}
