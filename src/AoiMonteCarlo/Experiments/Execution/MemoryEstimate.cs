using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// About how much memory a grid's largest point takes. It decides how many points are worked on at once, and refuses
/// what cannot fit. No result depends on it.
/// </summary>
internal sealed class MemoryEstimate
{
    // A measurement keeps its totals twice, for the head and for the whole.
    private const int TotalsCopies = 2;

    // A pilot keeps five windows, the latest totals and the tiles of both starts.
    private const int PilotCopies = 16;

    // The working arrays of the estimator and the drift test, each a double for every replica.
    private const int PlainArrays = 8;
    private const int ControlArrays = 15;

    // Per-replica values pass through the point's record and the journal's buffers, which grow by doubling.
    private const int RawCopies = 6;

    // A row as a metric, a finding, a result, and a cell in each column's buffer.
    private const int BytesPerRow = 1500;

    // A finished row that a result table keeps.
    private const int BytesPerKeptRow = 280;

    // A point in a journal's index and among a sweep's keys.
    private const int BytesPerIndexedPoint = 100;

    // A histogram of all the levels that are counted exactly.
    private const double BytesPerHistogram = 200e3;

    // The rows of a point without its tail measures.
    private const int SensorRows = 4;
    private const int DataRows = 5;
    private const int ShareRows = 4;

    // Past this many points, or nodes of all points, sharing draws gains no more, and the masks leave the cache.
    private const int LargestBatch = 32;
    private const int MostNodesInBatch = 1024;

    // Points with many replicas gain little from sharing, so a batch stays this small.
    private const double BatchBytes = 48e6;

    // Room for the histograms of 16 two-node points, in the rare case that all are full.
    private const double ThreadBytes = 210e6;

    // Histograms and arrival times grow by copying, and the old copies wait for the collector.
    private const int WithGarbage = 2;

    private const string FewerReplicas =
        "Use fewer replicas and more slots. Each node and each threshold adds counters.";

    private readonly Grid _grid;
    private readonly RunRules _rules;
    private readonly long _slots;
    private readonly long _points;
    private readonly bool _keepsReplicaValues;
    private readonly bool _hasFormulas;
    private readonly long _nodes;
    private readonly long _waitingLines;
    private readonly long _rows;
    private readonly long _width;

    public MemoryEstimate(Workload work, bool keepsReplicaValues = false)
    {
        Grid grid = _grid = work.Grid;
        (_rules, _slots) = work.Most;
        _points = work.Count;
        _keepsReplicaValues = keepsReplicaValues;
        TailLevels tails = _rules.Tails;
        long sensors = MostNodes(NodeKind.Sensor);
        long queues = MostNodes(NodeKind.Data) + grid.Scenario.Nodes.Where(group => group.HasBuffer).Sum(MostNodes);
        _waitingLines = grid.Scenario.Nodes.Where(MayQueueUpdates).Sum(MostNodes);
        long perSensor = SensorRows + tails.AgeThresholds.Length + tails.Quantiles.Length;
        long perQueue = DataRows + tails.QueueThresholds.Length + tails.Quantiles.Length;
        long ofSystem = ShareRows + (grid.IsNetwork ? 1 : 0);
        _nodes = sensors + queues;
        SlotProgram[] programs = [.. grid.Blocks.Select(block => block.Program).OfType<SlotProgram>()];
        _hasFormulas = programs.Length > 0;
        _width = tails.TotalsFor((int)_nodes) + (programs.Max(program => (long?)program.TotalsFor(MostNodes)) ?? 0);
        _rows =
            ofSystem
            + sensors * perSensor
            + queues * perQueue
            + (programs.FirstOrDefault()?.Metrics.Sum(metric => (long)MostNodes(metric.Sum.Table)) ?? 0);
    }

    /// <summary>What the points under way may take. The other half is left for garbage and for the rows.</summary>
    public static double WorkingMemory => Memory.Available / 2;

    /// <summary>The bytes that one point takes while it is worked on, with the one that it is compared with.</summary>
    public double PerPoint => BytesFor(MostReplicas);

    /// <summary>
    /// A generous guess at the histograms that one thread keeps for a point's quantiles, and at its updates' arrival
    /// times. Their size follows the ages and queues that occur, so it limits the threads and refuses nothing.
    /// </summary>
    public double PerThread =>
        (_rules.Tails.HasQuantiles ? _nodes * DrawBuffer.Lanes * BytesPerHistogram : 0)
        + (_waitingLines > 0 ? Pilot.StartsPerPoint * Pilot.Replicas * ArrivalTimes.MostBytes(_waitingLines) : 0);

    private int MostReplicas => PrecisionSizer.MostAutomatic(_rules, _width);

    private bool MayHavePilot =>
        _rules.Warmup is not long warmup
        || ((_grid.IsNetwork || _hasFormulas) && PilotLimits.IsWorthChecking(warmup, _slots));

    /// <summary>
    /// How many points share their draws. They are few enough that every thread gets a cohort of a batch.
    /// </summary>
    public int BatchSize()
    {
        if (_grid.Mode == Mode.Solve)
            return 1;
        double work = (double)_rules.Replicas * _slots * (_grid.IsNetwork ? NetworkPlan.CostPerNode * _nodes : 1);
        double[] limits =
        [
            Math.Ceiling(_points / Math.Ceiling((double)_rules.Threads / Cohort.For(_rules.Replicas))),
            MostNodesInBatch / _nodes,
            // As far as it is known here. Precision may lengthen the points, and then the batch cuts itself.
            BatchRun.SlotsAtOnce / work,
            Math.Min(BatchBytes, WorkingMemory) / PerPoint,
            Math.Min(ThreadBytes, WorkingMemory / _rules.Threads) / Math.Max(WithGarbage * PerThread, 1),
        ];
        return (int)Math.Clamp(limits.Min(), 1, LargestBatch);
    }

    /// <summary>Refuses a run that writes its rows out as it goes.</summary>
    /// <exception cref="ExperimentException">It would not fit.</exception>
    public void RequireForSweep() => Require(BytesPerIndexedPoint, "Split the grid into shards.");

    /// <summary>Refuses a run that keeps all its rows.</summary>
    /// <exception cref="ExperimentException">It would not fit.</exception>
    public void RequireForTable() =>
        Require((double)BytesPerKeptRow * _rows, "Write the rows to a file with ResultFile.Run.");

    /// <summary>Refuses the brief runs behind a forecast.</summary>
    /// <exception cref="ExperimentException">They would not fit.</exception>
    public void RequireForTiming()
    {
        string work = $"one point of {_nodes} nodes and {_rows} rows";
        Memory.Require(BytesFor(DrawBuffer.Lanes), setting: null, work, "Use fewer nodes, thresholds or quantiles.");
    }

    private static bool MayQueueUpdates(NodeGroup group) =>
        group.HasBuffer && group.Given.Of(NodeKeys.Buffer).Any(buffer => NodeKeys.KindOf(buffer) == BufferKind.Fcfs);

    private void Require(double bytesPerPoint, string remedy)
    {
        long replicas = MostReplicas;
        string size = $"{replicas} replicas of {_width} counters each";
        if (_grid.Mode == Mode.Run && replicas * _width > Array.MaxLength)
            throw PastLimit(RunSettings.Replicas.Name, size, $"{Array.MaxLength} counters for a point");
        if (_keepsReplicaValues && replicas * _rows > Limits.RawValuesPerPoint)
            throw PastLimit("raw", $"{replicas * _rows} values for a point", $"{Limits.RawValuesPerPoint}");
        RequireForTiming();
        Memory.Require(PerPoint, RunSettings.Replicas.Name, size, FewerReplicas);
        Memory.Require(PerPoint + _points * bytesPerPoint, setting: null, $"{_points} points", remedy);

        static ExperimentException PastLimit(string setting, string what, string limit) =>
            ExperimentException.About(setting, $"{what} are past the limit of {limit}. {FewerReplicas}");
    }

    private double BytesFor(int replicas)
    {
        double words = _grid.Mode == Mode.Run ? WordsFor(replicas) : 0;
        int points = _rules.NeedsPairs ? 2 : 1;
        return points * (sizeof(long) * words + (double)BytesPerRow * _rows);
    }

    private double WordsFor(int replicas)
    {
        long arrays = PlainArrays + (_rules.UsesControls ? ControlArrays : 0);
        long perRow = (_rules.NeedsPairs ? 1 : 0) + (_keepsReplicaValues ? RawCopies : 0);
        long perReplica = TotalsCopies * _width + arrays + _rows * perRow;
        long ofPilot = (MayHavePilot ? PilotCopies : 1) * Pilot.Replicas * _width;

        // A precision may lengthen the run, and with it the head.
        long head = _rules.Precision is null ? new RunSize(replicas, Warmup: 0, _slots).Head : _slots;
        long ofCheckpoints =
            _hasFormulas || _grid.IsNetwork
                ? CheckpointPlan.Slots(head).Count() * CheckpointPlan.Replicas(_width) * _width
                : 0;
        return (double)replicas * perReplica + ofPilot + ofCheckpoints;
    }

    private long MostNodes(NodeKind kind) =>
        _grid.IsNetwork ? _grid.Scenario.Nodes.Where(group => group.Kind == kind).Sum(MostNodes) : 1;

    private int MostNodes(int table) =>
        table == Op.Scenario || !_grid.IsNetwork ? 1 : MostNodes(_grid.Scenario.Nodes[table]);

    private int MostNodes(NodeGroup group) => (int)(_grid.Most(group.Column(NodeKeys.Count)) ?? 1);
}
