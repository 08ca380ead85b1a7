using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>The points of a result file that a refinement runs again, from one pass over it.</summary>
internal sealed class RefinementChoice
{
    private readonly List<(PointKey Point, Effort Effort)> _due = [];

    /// <exception cref="ExperimentException">The refinement does not fit the file.</exception>
    public RefinementChoice(ResultSource file, Refinement asked, int? threads, CancellationToken cancellation)
    {
        Manifest stored = file.Manifest!;
        Shortfall shortfall = new(stored, asked, threads);
        RowFilter filter = new(asked.Where is null ? [] : [asked.Where], file.Columns);
        HashSet<Grid> tried = [.. stored.Grids.Take(shortfall.IsFinal ? GridsTried(stored, asked) : 0)];
        HashSet<string> metrics = [];
        (long admitted, long leftShort) = (0, 0);
        foreach ((PointKey point, ResultRow[] rows) in stored.Keys().Zip(file.Points).Stoppable(cancellation))
        {
            Points++;
            metrics.UnionWith(rows.Select(row => row.Metric));
            if (!rows.Any(filter.Admits))
                continue;
            admitted++;
            if (shortfall.EffortFor(rows) is not Effort effort)
                continue;
            if (tried.Contains(point.Grid))
                leftShort++;
            else
                _due.Add((point, effort));
        }

        RequireTargets(shortfall.Targets, metrics, areGiven: asked.Given.Has(RunSettings.Target));
        if (admitted == 0)
            throw new ExperimentException($"where: no row meets {Names.Clip(asked.Where ?? "")}.");
        WhyNone =
            leftShort > 0 ? $"The same command has run every point that falls short, and {leftShort} still do."
            : asked.Where is null ? $"No point {shortfall.Lack}."
            : $"No point that meets the condition {shortfall.Lack}.";
    }

    /// <summary>How many the file has.</summary>
    public long Points { get; }

    /// <summary>In the order of the rows.</summary>
    public IEnumerable<PointKey> Due => _due.Select(due => due.Point);

    public int Count => _due.Count;

    /// <summary>A sentence for when nothing is due.</summary>
    public string WhyNone { get; }

    /// <summary>The due points that pass a test, for each grid that has any.</summary>
    public IEnumerable<Workload> Work(Func<PointKey, bool> isMissing) =>
        from due in _due
        where isMissing(due.Point)
        group due by due.Point.Grid into grid
        select new Workload(grid.Key, grid.ToDictionary(due => due.Point.Index, due => due.Effort));

    private static int GridsTried(Manifest stored, Refinement asked) =>
        stored.Refinements.LastOrDefault(earlier => !earlier.WasStopped && earlier.AsksTheSameAs(asked))?.Grids ?? 0;

    /// <summary>Every target that is given must be measured, and of the default ones any will do.</summary>
    private static void RequireTargets(string[] targets, HashSet<string> metrics, bool areGiven)
    {
        string[] missing = [.. targets.Except(metrics)];
        if (missing.Length > 0 && (areGiven || missing.Length == targets.Length))
            throw new ExperimentException(
                $"--target: the file has no metric {missing[0]}. It has {string.Join(", ", metrics)}."
            );
    }
}
