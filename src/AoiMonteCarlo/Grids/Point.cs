using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

/// <summary>One point of a grid: a model, a policy, a seed, a start and a length.</summary>
internal abstract class Point : IPoint
{
    /// <summary>The <see cref="Index"/> of a point that is made only to be checked or compared with.</summary>
    public const long OffGrid = -1;

    private readonly PointHash _hash = new();

    protected Point(Grid grid, Coordinates place, long index)
    {
        Grid = grid;
        Place = place;
        Index = index;
        Parameters = new double[grid.Parameters.Count];
        Array.Fill(Parameters, double.NaN);
        Identify(Policy.Name);
    }

    public long Index { get; }

    public Coordinates Place { get; }

    public PolicyDefinition Policy => Place.Block.Policy;

    /// <summary>The values of the grid's parameter columns. NaN stands for null.</summary>
    public double[] Parameters { get; }

    public long Seed => Place[RunSettings.Seed]?.Whole ?? 0;

    public long Slots => Place[RunSettings.Slots]?.Whole ?? 0;

    public bool StartsLoaded => Place[RunSettings.Start]?.Word == RunSettings.LoadedStart;

    /// <summary>The <c>point</c> string, which is the same in every run of this model.</summary>
    public string Id => _hash.Id;

    /// <summary>Tells apart the points of any grid.</summary>
    public ulong Key => _hash.Key(Seed, Slots, StartsLoaded);

    public SeedKey SeedKey => new(Seed, Grid.Rules.IndependentPoints ? Key : 0);

    public abstract IReadOnlyList<NetworkNode> Nodes { get; }

    /// <summary>The rows that a run gives, without the work of a whole plan.</summary>
    public MetricSet MetricSet => Grid.MetricsAt(this);

    protected Grid Grid { get; }

    public Value? this[Setting setting] => Place[setting];

    /// <exception cref="ExperimentException">The point's values do not fit together.</exception>
    public void Validate()
    {
        ValidateModel();
        Policy.Validate(this);
    }

    public abstract PointPlan Plan(CancellationToken cancellation);

    public PlannedPoint Prepare(CancellationToken cancellation) =>
        new(Plan(cancellation), StartsLoaded, Slots, CountsAsProgress: Index != OffGrid);

    public double Number(Setting setting) => Place[setting]!.Value.Number;

    public void Report(Setting setting, double? value) => Report(setting.Column, value);

    public void Identify(string name, double value = 0) => _hash.Add(name, value);

    public void Define(Setting setting, double? value)
    {
        Report(setting, value);
        if (value is double number)
            Identify(setting.Column, number);
    }

    /// <summary>Null for no limit.</summary>
    protected static int? Capacity(Value? value) => value is { Word: null } number ? (int)number.Whole : null;

    protected abstract void ValidateModel();

    protected void Report(string column, double? value) => Parameters[Grid.IndexOf(column)] = value ?? double.NaN;
}
