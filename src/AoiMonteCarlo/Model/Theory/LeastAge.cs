namespace AoiMonteCarlo.Model;

/// <summary>
/// The least ages of any policy that spends at most δ and serves at least λ. The best such policy is a
/// <see cref="ThresholdCycle"/> that waits no longer than the constraints demand, which leaves one number to search.
/// </summary>
internal readonly struct LeastAge(TwoNodeModel model, Func<ThresholdCycle, double> age)
{
    // Below this the geometric sums cancel, and sending together is worth next to nothing.
    private const double UsefulTogether = 1e-6;

    // They narrow the search to 10⁻⁷ of its range, which moves an age near its least by far less.
    private const int SearchSteps = 32;

    private double SpareService => model.Channel.P1Alone - model.Lambda;

    public static double? Mean(TwoNodeModel model) => new LeastAge(model, cycle => cycle.MeanAge()).Find(search: true);

    public static double? Peak(TwoNodeModel model) => new LeastAge(model, cycle => cycle.Length).Find(search: false);

    private double? Find(bool search)
    {
        Channel channel = model.Channel;
        if (model.Delta == 0 || channel.P2Alone == 0 || (model.Lambda > 0 && SpareService <= 0))
            return null;

        double least = At(0);
        if (channel.P2Together >= UsefulTogether && model.Lambda > 0)
        {
            // The shortest cycle is the larger of two linear functions of the slots together.
            // So it is least at an end, or where they cross.
            double most = 1 / channel.P2Together;
            double gapAtNone = Gap(0);
            double gapAtMost = Gap(most);
            least = Math.Min(least, At(most));
            if (gapAtNone * gapAtMost < 0)
                least = Math.Min(least, At(most * gapAtNone / (gapAtNone - gapAtMost)));
            if (search)
                least = Math.Min(least, At(GoldenSection.Minimum(At, 0, most, SearchSteps)));
        }

        return double.IsFinite(least) ? least : null;
    }

    /// <summary>The length of cycle that the energy demands, less the one that the queue does.</summary>
    private double Gap(double together)
    {
        ThresholdCycle cycle = new(0, together, model.Channel);
        return cycle.Energy / model.Delta - cycle.LostService / SpareService;
    }

    /// <summary>The age with so many slots together in a cycle, and the shortest wait that is allowed.</summary>
    private double At(double together)
    {
        ThresholdCycle cycle = new(0, together, model.Channel);
        double length = Math.Max(cycle.Energy / model.Delta, model.Lambda > 0 ? cycle.LostService / SpareService : 0);
        return age(cycle with { Waiting = Math.Max(length - cycle.Energy, 0) });
    }
}
