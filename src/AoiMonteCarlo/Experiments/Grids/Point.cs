using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>One point of a grid: a model, a policy, a seed, a start and a length.</summary>
internal abstract class Point : IPoint
{
    /// <summary>The <see cref="Index"/> of a point that is made only to be checked or compared with.</summary>
    public const long OffGrid = -1;

    private readonly PointHash _hash = new();

    // The axes that only formulas read. They tell points apart even where they leave the model as it is.
    private PointHash? _onlyRead;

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

    public Effort Effort => new(Grid.Rules, Slots);

    public bool StartsLoaded => Place[RunSettings.Start]?.Word == RunSettings.LoadedStart;

    /// <summary>The start is no axis of <c>solve</c>, which takes the loaded one only if no other is given.</summary>
    public bool SolvesLoaded =>
        StartsLoaded || Grid.Scenario.Given.Of(RunSettings.Start) is [{ Word: RunSettings.LoadedStart }];

    /// <summary>The <c>point</c> string, which is the same in every run of this model.</summary>
    public string Id => _hash.Id;

    /// <summary>Tells apart the points of any grid.</summary>
    public ulong Key => KeyAt(Slots);

    public SeedKey SeedKey => new(Seed, Grid.Rules.IndependentPoints ? RunKey : 0);

    public abstract IReadOnlyList<NetworkNode> Nodes { get; }

    /// <summary>The rows that a run gives, without the work of a whole plan.</summary>
    public MetricSet MetricSet => Grid.MetricsAt(this);

    public SlotProgram? Program => Place.Block.Program;

    public ProgramPoint? Formulas =>
        Program is null ? null : field ??= Policy.Complete(new(Program, Place.Known!), this);

    public Grid Grid { get; }

    private ulong RunKey => _hash.Key(Seed, Slots, StartsLoaded);

    public Value? this[Setting setting] => Place[setting];

    /// <exception cref="ExperimentException">The point's values do not fit together.</exception>
    public void Validate()
    {
        ValidateModel();
        Place.Known?.CheckIndices();
        Policy.Validate(this);
        foreach (KnownName name in GridFormulas.Reads(Program?.Ops ?? []))
            Place.Known!.Of(name);
    }

    /// <summary>The key that it would have at another length.</summary>
    public ulong KeyAt(long slots) =>
        _hash.Key(Seed, slots, StartsLoaded) ^ (_onlyRead?.Key(Seed, slots, StartsLoaded) ?? 0);

    /// <summary>The policy with this point's values.</summary>
    public abstract Scheduler Schedule(CancellationToken cancellation);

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

    /// <summary>A setting of the run has no place among the parameters.</summary>
    protected void Report(string column, double? value)
    {
        if (Grid.IndexOf(column) is int index)
            Parameters[index] = value ?? double.NaN;
    }

    /// <summary>Fills the columns that formulas read, and adds a typed policy to the <c>point</c> string.</summary>
    protected void DescribeFormulas()
    {
        if (Place is not { Known: PointValues known, Block: { Reads: BlockReads reads } block })
            return;

        foreach (
            Axis axis in block.Axes.Where(axis => axis.IsOnlyRead).OrderBy(axis => axis.Key, StringComparer.Ordinal)
        )
        {
            Value[] values = known.On(block.PositionOf(axis.Key)!.Value);
            Report(axis.Key, values is [Value all] ? all.Number : null);
            foreach (Value value in values)
                (_onlyRead ??= new()).Add(axis.Key, value);
        }

        if (Program is null)
            return;

        foreach (KnownName name in GridFormulas.Reads(Program.Policy.Ops).Where(name => name.Table == Op.Scenario))
        {
            if (reads.DerivationOf(name) is not null)
                Report(name.Name, known.Of(name)[0]);
        }

        FormulaIdentity.Add(_hash, Program, reads, known);
    }
}
