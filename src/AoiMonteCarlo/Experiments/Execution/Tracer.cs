using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;
using static AoiMonteCarlo.Model.TwoNodeModel;

namespace AoiMonteCarlo.Experiments;

/// <summary>Steps the real kernel a slot at a time, and reads each slot's events off its totals.</summary>
internal sealed class Tracer
{
    // The state at the start of a slot, then who sent, who got through and what arrived.
    private static readonly string[] OfTwoNodes =
    [
        "queue",
        "battery",
        "age",
        "virtual_queue",
        "u1",
        "u2",
        "b1",
        "b2",
        "a1",
        "a2",
    ];

    private static readonly int[] Events =
    [
        (int)Total.DataSends,
        (int)Total.SensorSends,
        TotalsLayout.Index(Data, NodeTotal.Deliveries),
        TotalsLayout.Index(Sensor, NodeTotal.Deliveries),
        TotalsLayout.Index(Data, NodeTotal.Arrivals),
        TotalsLayout.Index(Sensor, NodeTotal.Arrivals),
    ];

    private readonly Grid _grid;
    private readonly Point _point;
    private readonly PlannedPoint _planned;
    private readonly CancellationToken _cancellation;
    private readonly Shown[] _shown;

    /// <exception cref="ExperimentException">The grid is not one point.</exception>
    public Tracer(Grid grid, CancellationToken cancellation)
    {
        if (grid.Count > 1)
        {
            string policy = grid.Blocks.DistinctBy(block => block.Policy).Count() > 1 ? ", and --policy too" : "";
            throw new ExperimentException(
                $"trace follows one point, and these options make {grid.Count}: {string.Join("; ", grid.Outline)}. "
                    + $"Give each axis one value{policy}. A parameter or a node's key takes --set.",
                setting: null
            );
        }

        (_grid, _point, _cancellation) = (grid, grid[0], cancellation);
        _planned = new Planner(Workers.Unwatched(grid.Rules.Threads, cancellation).Threads).PlanRun(
            _point,
            _point.Effort
        );
        if (_planned.Plan.Scheduler.Obstacle is Diagnosis missing)
            throw new ExperimentException($"there is no optimal policy to follow: {missing.Explanation}");
        _shown = _point.Formulas is ProgramPoint formulas ? [.. ShownOf(formulas)] : [];
        string[] own = ["slot", .. grid.IsNetwork ? [] : OfTwoNodes];
        Columns =
        [
            .. own,
            .. _shown.Select(shown => own.Contains(shown.Column) ? "state." + shown.Column : shown.Column),
        ];
    }

    public string[] Columns { get; }

    /// <summary>Why some of the slots so far are not what their formulas say, or null.</summary>
    public string? Warning { get; private set; }

    /// <summary>
    /// The very slots that <c>run</c> measures in this replica, numbered from 0, as cells under <see cref="Columns"/>.
    /// </summary>
    public IEnumerable<object?[]> Follow(long replica)
    {
        Workers workers = Workers.Unwatched(_grid.Rules.Threads, _cancellation);
        long warmup = _grid.Rules.Warmup
            ?? new BatchRun(_grid.Rules.UsesControls, _point.SeedKey, workers, keepReplicaValues: false).Warmup(
                _planned
            );
        using Replay replay = new(
            _planned.Plan,
            Starts.Of(_planned.Plan, _planned.StartsLoaded),
            warmup,
            _point.SeedKey,
            replica,
            _cancellation
        );
        Sample totals = replay.AdvanceTo(warmup);
        TwoNodeTile? tile = replay.Tile as TwoNodeTile;
        for (long slot = 0; slot < _planned.Slots; slot++)
        {
            object?[] state = tile is null ? [] : StateOf(tile);
            totals = replay.AdvanceTo(warmup + slot + 1);
            IEnumerable<object> events = tile is null ? [] : Events.Select(total => (object)totals.Totals[total]);
            yield return [slot, .. state, .. events, .. _shown.Select(shown => Cell(totals.Sum(shown.Value)))];
        }

        NoteFaults(totals);
    }

    private static object?[] StateOf(TwoNodeTile tile)
    {
        (long queue, long battery, long age) = tile.FirstLane;
        return [queue, battery, age, tile.VirtualQueue];
    }

    /// <summary>
    /// A battery on mains power is null, as any value with no limit is. A whole number keeps all its digits.
    /// </summary>
    public static object? Cell(double value)
    {
        object? whole = double.IsInteger(value) && Math.Abs(value) < long.MaxValue ? (long)value : null;
        return double.IsFinite(value) ? whole ?? value : null;
    }

    private IEnumerable<Shown> ShownOf(ProgramPoint formulas) =>
        from ofTable in formulas.Program.Shown.GroupBy(shown => shown.Value.Table)
        from place in Enumerable.Range(0, formulas.Count(ofTable.Key))
        let owner = ofTable.Key == Op.Scenario
            ? ""
            : _planned.Plan.Nodes[formulas.FirstNode(ofTable.Key) + place].Name + "."
        from shown in ofTable
        select new Shown(owner + shown.Name, _planned.Plan.MetricSet.TermOf(shown.Value, place));

    private void NoteFaults(Sample totals)
    {
        Fault? fault = _point.Program?.Faults.FirstOrDefault(fault =>
            fault.Flag.Kind == TallyKind.LastingFlag && _planned.Plan.MetricSet.HasOccurred(fault, totals)
        );
        if (fault is not null)
            Warning =
                $"{fault.Source.Formula} went wrong in this replica. There a node stayed silent, a key was 0, "
                + "or a variable kept its value. run tells where.";
    }

    private sealed record Shown(string Column, Term Value);
}
