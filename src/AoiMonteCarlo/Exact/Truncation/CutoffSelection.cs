using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Exact;

/// <summary>Chooses the cut-offs that follow a chain's, and sees early where they lead past the limits.</summary>
internal sealed class CutoffSelection(TruncatedChain chain, TruncationHistory history, CutoffBounds bounds)
{
    // A raise aims at the first overshoot, or in a small chain at the second, and at least at this fall.
    private const double Aim = 2e-8;
    private const double AimWhenSmall = 1e-13;
    private const double LeastFall = 30;

    // From this overshoot down all cut-offs rise, since the next chain may then be the last.
    private const double NearlySmall = 1e-6;

    // A trimmed cut-off leaves this much above it, which is well within the aim.
    private const double TrimmedTail = Aim / 100;

    // A cut-off rises by at least this factor, so that standing still means something.
    private const double LeastFactor = 1.125;

    // A summed tail is measured at half the cut-off, which must move further.
    private const double TailFactor = 4.0 / 3;

    // For a tail of which nothing is known.
    private const double Doubling = 2;

    // A large chain grows by at most this factor, so that little time goes into one that is too large.
    private const double MostGrowth = 4;

    // While many ages have yet to spread out, the states grow faster than their box.
    private const double MostSmallGrowth = 25;

    // From this size on, the search ends if its course leads so many times past the limit.
    private const int SizeToForecast = 50_000;
    private const double HopelessExcess = 6;

    // A forecast this far past the limit is sure sooner, and at any size where all choices are tried.
    private const double SureExcess = 1000;

    // A forecast takes a tail that does not fall yet to end within this many times its cut-off.
    private const double FurthestForecast = 6;

    // A tail that has yet to begin at this size would not end within the limit.
    private const int MostWhileStuck = Limits.ChainStates / 10;

    // So many values of a variable show whether it is multiplied, and a raise then adds this share of them.
    private const int FewestValues = 5;
    private const double MoreValues = 0.5;
    private const double HighestMultiplied = 1e280;

    private readonly double[] _levels = chain.Cutoffs.Levels;

    /// <summary>If not, some wait until the others' overshoots are small too.</summary>
    public bool RaisesAll => Open.All(IsRaised);

    private IEnumerable<int> Open => Enumerable.Range(0, _levels.Length).Where(chain.IsOpen);

    /// <param name="valuesMoveMuch">Whether they do, or may, though the overshoots are small.</param>
    /// <exception cref="ChainTooLargeException">They lead to a chain that is too large.</exception>
    public Cutoffs Next(bool valuesMoveMuch)
    {
        Rise[] rises =
        [
            .. from part in Open
            where IsRaised(part)
            let room = bounds.LikelyBound(part, _levels[part]) / _levels[part]
            let wanted = GeometricFactor(part) is not null ? 1 + MoreValues
            : valuesMoveMuch ? Doubling
            : Wanted(part)
            select new Rise(part, wanted, room),
        ];
        RequireHope(rises);
        double[] next = [.. _levels.Select(Trimmed)];
        foreach ((Rise rise, double factor) in rises.Zip(Factors(rises)))
        {
            double? geometric = GeometricFactor(rise.Part);
            double level = Math.Ceiling(_levels[rise.Part] * (geometric ?? Math.Max(factor, LeastFactor)));
            next[rise.Part] = Math.Min(level, bounds.Bound(rise.Part));
            double highest = geometric is null ? CutoffBounds.HighestLevel : HighestMultiplied;
            if (next[rise.Part] > highest)
                throw TooLarge($"a part that passes {ChainSize.Text(highest)}, which is the limit");
        }

        return (chain.Cutoffs with { Levels = next }).Evened(chain.Cutoffs.Tied);
    }

    /// <summary>For a variable whose values are ever further apart, the factor that adds more of them.</summary>
    private double? GeometricFactor(int part)
    {
        if (
            chain.Space.Parts[part].Kind != PartKind.Variable
            || chain.MassesOf(part) is not { Length: >= FewestValues } values
        )
            return null;

        // The highest is the cut-off itself.
        double factor = Math.Pow(values[1].Key / values[2].Key, MoreValues * values.Length);
        return factor > MostGrowth ? Math.Min(factor, _levels[part]) : null;
    }

    /// <summary>A cut-off that was doubled far past its tail comes back while others still rise.</summary>
    private double Trimmed(double level, int part) =>
        chain is { IsSmall: false, Choices: null } && !IsRaised(part) && chain.Overshoot(part) is > 0 and < AimWhenSmall
            ? Math.Clamp(chain.LevelWithTail(part, TrimmedTail) + 1, Math.Min(bounds.FirstLevel(part), level), level)
            : level;

    private bool IsRaised(int part) => chain.HighestOvershoot <= NearlySmall || chain.Overshoot(part) > Aim;

    /// <summary>
    /// The factor that would reach the aim, if the tail goes on falling as it does below the cut-off.
    /// </summary>
    private double Wanted(int part)
    {
        double overshoot = chain.Overshoot(part);
        if (overshoot == 0)
            return chain.HasSummedTail(part) ? TailFactor : Doubling;
        double aim = Math.Min(
            chain is { IsSmall: true, HasSmallOvershoots: true } ? AimWhenSmall : Aim,
            chain.HighestOvershoot / LeastFall
        );
        if (overshoot <= Math.Max(aim, AimWhenSmall))
            return 1;
        double fall = chain.FallPerLevel(part);
        return fall > 0 ? 1 + Math.Log(overshoot / aim) / fall / _levels[part] : double.PositiveInfinity;
    }

    private IEnumerable<double> Factors(Rise[] rises)
    {
        // Parts that all seem to fill their ranges are followed whole at once.
        bool areFilled = !history.IsFirst && rises.All(rise => double.IsFinite(rise.Room) && rise.Wanted >= rise.Room);
        if (areFilled && chain.Size * Product(rises.Select(rise => rise.Room)) <= Limits.ChainStates)
            return rises.Select(rise => rise.Room);

        double[] factors = Array.ConvertAll(rises, rise => Math.Min(rise.Wanted, MostFactor(rise)));
        double allowed = Math.Clamp(Doubling * TruncatedChain.SmallSize / chain.Size, MostGrowth, MostSmallGrowth);
        double power = Math.Min(Math.Log(allowed) / Math.Log(Product(factors)), 1);
        return factors.Select(factor => Math.Pow(factor, power));
    }

    /// <summary>A battery's tail may soon be summed, so it is not taken far at once either.</summary>
    private double MostFactor(Rise rise) =>
        double.IsFinite(rise.Wanted) && chain.Space.UnreadBatteryFrom(rise.Part) is null ? MostGrowth : Doubling;

    private void RequireHope(Rise[] rises)
    {
        bool isLarge = chain.Size >= SizeToForecast;
        if (isLarge && SeemsEndless())
            throw TooLarge($"{ChainSize.Text(chain.Size)} states, and no end in sight");
        double box = Product(
            from rise in rises
            let likely = isLarge ? Math.Min(Math.Min(rise.Wanted, rise.Room), FurthestForecast) : 1
            select Math.Max(likely, history.ToTail[rise.Part])
        );
        double states = chain.Size * Math.Pow(box, history.Power);
        int limit = chain.Choices?.Limit ?? Limits.ChainStates;
        if ((chain.Choices is not null || !chain.IsSmall) && states > (isLarge ? HopelessExcess : SureExcess) * limit)
        {
            string about = ChainSize.Text(Numbers.RoundTo(states, digits: 1));
            throw TooLarge($"about {about} states that matter, and the limit is {ChainSize.Text(limit)}");
        }
    }

    /// <summary>
    /// One part that was seen to fall at the far level does settle somewhere. Of several, each may fall there only
    /// while the others are low.
    /// </summary>
    private bool SeemsEndless()
    {
        int[] endless = Array.FindAll(history.Endless, part =>
            double.IsInfinity(bounds.LikelyBound(part, _levels[part]))
        );
        bool anyGrows = chain
            .Space.Parts.Where((part, place) => part.Kind != PartKind.Battery && chain.Cutoffs.Grows(place))
            .Any();
        return endless is [int only]
            ? anyGrows || !bounds.MayGrow(only) || chain.Size > MostWhileStuck
            : endless.Length > 1;
    }

    private static double Product(IEnumerable<double> factors) => factors.Aggregate(1.0, (all, factor) => all * factor);

    private ChainTooLargeException TooLarge(string size) => ChainSize.TooLarge(chain.Space, chain.States, size);

    /// <summary>The factors by which a part's cut-off should rise, and by which it seems able to.</summary>
    private sealed record Rise(int Part, double Wanted, double Room);
}
