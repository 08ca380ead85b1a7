using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Policies;

/// <summary>The list of built-in policies. A new one is a file in BuiltIn and a line here.</summary>
internal static class BuiltInPolicies
{
    public static IReadOnlyList<PolicyDefinition> All { get; } =
    [
        new Pra(),
        new DppAoi(),
        new DppPeakAoi(),
        new DppEnergy(),
        new RoundRobin(),
        new Randomized(),
        new MaxAge(),
        new MaxWeight(),
        new Whittle(),
        new Optimal(),
    ];

    // Tables and figures ask for each row.
    private static Dictionary<string, PolicyDefinition> ByName => field ??= All.ToDictionary(policy => policy.Name);

    public static IEnumerable<Setting> Parameters => All.SelectMany(policy => policy.Parameters).Distinct();

    public static IEnumerable<Setting> NodeKeys(NodeKind kind) =>
        All.SelectMany(policy => policy.NodeKeys(kind)).Distinct();

    public static PolicyDefinition? Find(string name) => ByName.GetValueOrDefault(name);
}
