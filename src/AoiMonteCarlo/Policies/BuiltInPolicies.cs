using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Policies;

/// <summary>The list of built-in policies. A new one is a file in Kernels/Policies and a line here.</summary>
internal static class BuiltInPolicies
{
    public static IReadOnlyList<Policy> All { get; } =
    [
        new("pra", PolicyKind.RandomAccess, PolicyParameters.Q1, PolicyParameters.Q2, PolicyParameters.Xi)
        {
            TwoNodes = TwoNodeTile.Factory(setup => new TwoNodeRandomAccess(setup)),
            Networks = Policy.NetworkFactory(setup => new NetworkRandomAccess(setup)),
        },
        Dpp("dpp-aoi", PolicyKind.DppAge, setup => new DppAge(setup), PolicyParameters.V),
        Dpp(
            "dpp-paoi",
            PolicyKind.DppPeakAge,
            setup => new DppPeakAge(setup),
            PolicyParameters.V,
            PolicyParameters.AlphaMax
        ),
        Dpp("dpp-energy", PolicyKind.DppEnergy, setup => new DppEnergy(setup), PolicyParameters.V),
        new("round-robin", PolicyKind.RoundRobin) { Networks = Policy.NetworkFactory(_ => new RoundRobin()) },
        new("randomized", PolicyKind.Randomized) { Networks = Policy.NetworkFactory(setup => new Randomized(setup)) },
        new("max-age", PolicyKind.MaxAge) { Networks = Policy.NetworkFactory(HighestIndex.MaxAge), SensorsOnly = true },
        new("max-weight", PolicyKind.WeightedIndex)
        {
            Networks = Policy.NetworkFactory(HighestIndex.MaxWeight),
            SensorsOnly = true,
        },
        new("whittle", PolicyKind.WeightedIndex)
        {
            Networks = Policy.NetworkFactory(HighestIndex.Whittle),
            SensorsOnly = true,
        },
    ];

    private static Policy Dpp<TPolicy>(
        string name,
        PolicyKind kind,
        Func<TwoNodeSetup, TPolicy> create,
        params Setting[] parameters
    )
        where TPolicy : struct, ITwoNodePolicy
    {
        Func<TwoNodeSetup, TileSetup, TwoNodeTile> usual = TwoNodeTile.Factory(create);
        return new(name, kind, parameters)
        {
            TwoNodes = (point, setup) =>
                (point.P1Alone > 0 ? usual : TwoNodeTile.Factory(again => new SensorOnly<TPolicy>(create(again))))(
                    point,
                    setup
                ),
            Networks = Policy.NetworkFactory(setup => new NetworkDpp(setup)),
        };
    }
}
