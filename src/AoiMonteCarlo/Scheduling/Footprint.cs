using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Scheduling;

/// <summary>
/// About how much memory a grid's largest point takes. It decides how many points are worked on at once, and refuses
/// what cannot fit. No result depends on it.
/// </summary>
internal sealed class Footprint
{
    // A measurement keeps its totals twice, for the head and for the whole.
    private const int TotalsCopies = 2;

    // A pilot keeps five windows, the latest totals and the tiles of both starts.
    private const int PilotCopies = 16;

    // The working arrays of the estimator and the drift test, each a double for every replica.
    private const int PlainArrays = 8,
        ControlArrays = 15;

    // Per-replica values pass through the point's record and the journal's buffers, which grow by doubling.
    private const int RawCopies = 6;

    // A row as a metric, a finding, a result, and a cell in each column's buffer.
    private const int BytesPerRow = 1500;

    // A finished row that a result table keeps, and a point in a journal's index.
    private const int BytesPerKeptRow = 280,
        BytesPerIndexedPoint = 100;

    // A histogram of all the levels that are counted exactly.
    private const double BytesPerHistogram = 200e3;

    // The rows of a point without its tail measures.
    private const int SensorRows = 4,
        DataRows = 5,
        ShareRows = 4;

    private readonly Grid _grid;
    private readonly bool _keepsReplicaValues;
    private readonly long _nodes,
        _rows,
        _width;

    public Footprint(Grid grid, bool keepsReplicaValues = false)
    {
        (_grid, _keepsReplicaValues) = (grid, keepsReplicaValues);
        RunRules rules = grid.Rules;
        long sensors = MostNodes(NodeKind.Sensor),
            queues = MostNodes(NodeKind.Data);
        _nodes = sensors + queues;
        _width = rules.Tails.TotalsFor((int)_nodes);
        _rows =
            ShareRows
            + (grid.IsNetwork ? 1 : 0)
            + _nodes * rules.Tails.Quantiles.Length
            + sensors * (SensorRows + rules.Tails.AgeThresholds.Length)
            + queues * (DataRows + rules.Tails.QueueThresholds.Length);
    }

    /// <summary>What the points under way may take. The other half is left for garbage and for the rows.</summary>
    public static double WorkingMemory => Memory.Available / 2;

    /// <summary>
    /// The bytes that one point takes while it is worked on, with the point that it is compared with.
    /// </summary>
    public double PerPoint => BytesFor(_grid.Rules.Replicas);

    /// <summary>
    /// A generous guess at the histograms that one thread keeps for quantiles. Their size follows the ages and queues
    /// that occur, so it limits the threads and refuses nothing.
    /// </summary>
    public double PerThread =>
        _grid.Rules.Tails.Quantiles.Length == 0 ? 0 : _nodes * DrawBuffer.Lanes * BytesPerHistogram;

    /// <summary>Refuses a run that writes its rows out as it goes.</summary>
    /// <exception cref="ExperimentException">It would not fit.</exception>
    public void RequireForSweep(long points) => Require(points, BytesPerIndexedPoint, "Split the grid into shards.");

    /// <summary>Refuses a run that keeps all its rows.</summary>
    /// <exception cref="ExperimentException">It would not fit.</exception>
    public void RequireForTable() =>
        Require(_grid.Count, (double)BytesPerKeptRow * _rows, "Write the rows to a file with ResultFile.Run.");

    /// <summary>Refuses the brief runs behind a forecast.</summary>
    /// <exception cref="ExperimentException">They would not fit.</exception>
    public void RequireForProbe() =>
        Memory.Require(
            BytesFor(DrawBuffer.Lanes),
            null,
            $"one point of {_nodes} nodes and {_rows} rows",
            "Use fewer nodes, thresholds or quantiles."
        );

    private void Require(long points, double bytesPerPoint, string remedy)
    {
        long replicas = _grid.Rules.Replicas;
        string size = $"{replicas} replicas of {_width} counters each";
        const string fewer = "Use fewer replicas and more slots. Each node and each threshold adds counters.";
        if (_grid.Mode == Mode.Run && replicas * _width > Array.MaxLength)
            throw new ExperimentException(
                $"replicas: {size} are past the limit of {Array.MaxLength} counters for a point. {fewer}",
                "replicas"
            );
        if (_keepsReplicaValues && replicas * _rows > Limits.RawValuesPerPoint)
            throw new ExperimentException(
                $"raw: {replicas * _rows} values for a point are past the limit of {Limits.RawValuesPerPoint}. {fewer}",
                "raw"
            );
        RequireForProbe();
        Memory.Require(PerPoint, "replicas", size, fewer);
        Memory.Require(PerPoint + points * bytesPerPoint, null, $"{points} points", remedy);
    }

    private double BytesFor(int replicas)
    {
        RunRules rules = _grid.Rules;
        double words = 0;
        if (_grid.Mode == Mode.Run)
        {
            long perReplica =
                TotalsCopies * _width
                + PlainArrays
                + (rules.UsesControls ? ControlArrays : 0)
                + _rows * ((rules.NeedsPairs ? 1 : 0) + (_keepsReplicaValues ? RawCopies : 0));
            long longest = _grid.Scenario.Given.Of(RunSettings.Slots).Extremes.Max(slots => slots.Whole);
            bool mayHavePilot =
                rules.Warmup is not long warmup || (_grid.IsNetwork && PilotLimits.IsWorthChecking(warmup, longest));
            words = (double)replicas * perReplica + (mayHavePilot ? PilotCopies : 1) * Pilot.Replicas * _width;
        }
        return (rules.NeedsPairs ? 2 : 1) * (sizeof(long) * words + (double)BytesPerRow * _rows);
    }

    private long MostNodes(NodeKind kind) =>
        !_grid.IsNetwork
            ? 1
            : _grid
                .Scenario.Nodes.Where(group => group.Kind == kind)
                .Sum(group =>
                    group.Given.Of(NodeKeys.Count).Extremes.Select(count => count.Whole).DefaultIfEmpty(1).Max()
                );
}
