using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

/// <summary>One point of a grid: a model, a policy, a seed, a start and a length.</summary>
internal abstract class Point
{
    private readonly XxHash64 _hash = new();

    protected Point(Grid grid, GridBlock.Coordinates place, long index)
    {
        (Grid, Place, Index) = (grid, place, index);
        Parameters = new double[grid.Columns.Parameters.Count];
        Array.Fill(Parameters, double.NaN);
        Identify(Policy.Name);
    }

    /// <summary>The place in the grid, or −1 for a point made for another purpose.</summary>
    public long Index { get; }

    public GridBlock.Coordinates Place { get; }

    public Policy Policy => Place.Block.Policy;

    public long Seed => Place[RunSettings.Seed]?.Whole ?? 0;

    public long Slots => Place[RunSettings.Slots]?.Whole ?? 0;

    public bool StartsLoaded => Place[RunSettings.Start]?.Word == "loaded";

    /// <summary>Tells apart the points of any grid: it hashes the model's parameters, the seed, the start and the length.</summary>
    public ulong Key
    {
        get
        {
            Span<byte> bytes = stackalloc byte[25];
            BinaryPrimitives.WriteUInt64LittleEndian(bytes, _hash.GetCurrentHashAsUInt64());
            BinaryPrimitives.WriteInt64LittleEndian(bytes[8..], Seed);
            BinaryPrimitives.WriteInt64LittleEndian(bytes[16..], Slots);
            bytes[24] = StartsLoaded ? (byte)1 : (byte)0;
            return XxHash64.HashToUInt64(bytes);
        }
    }

    public SeedKey SeedKey => new(Seed, Grid.Rules.IndependentPoints ? Key : 0);

    /// <summary>The rows that a run gives, without the work of a whole plan.</summary>
    public abstract Metric[] Metrics { get; }

    protected Grid Grid { get; }

    /// <summary>The values of the parameter columns. NaN stands for null.</summary>
    protected double[] Parameters { get; }

    /// <exception cref="ExperimentException">The point's values do not fit together.</exception>
    public abstract void Validate();

    public abstract PointPlan Plan(CancellationToken cancellation);

    public PlannedPoint Prepare(CancellationToken cancellation) =>
        new(Plan(cancellation), StartsLoaded, Slots, Index >= 0);

    /// <summary>The columns that the point's rows share, with those of a run left empty. The letter keeps readers from taking the hash for a number.</summary>
    public PointInfo Describe() =>
        new(
            Grid.Columns,
            "p" + _hash.GetCurrentHashAsUInt64().ToString("x16", CultureInfo.InvariantCulture),
            Policy.Name,
            Place.Block.ChannelName,
            Parameters
        );

    protected static int? Capacity(Value? value) => value is { Word: null } number ? (int)number.Whole : null;

    /// <summary>Fills a column. The <c>point</c> string takes only what <see cref="Identify(string, double)"/> is given.</summary>
    protected void Report(string column, double? value) =>
        Parameters[Grid.Columns.IndexOf(column)] = value ?? double.NaN;

    protected void Define(Setting setting, double? value)
    {
        Report(setting.Column, value);
        if (value is double number)
            Identify(setting.Column, number);
    }

    /// <summary>Adds to the <c>point</c> string. A parameter added in a later release must be left out while at its default.</summary>
    protected void Identify(string name, double value = 0)
    {
        Span<byte> bytes = stackalloc byte[Encoding.UTF8.GetMaxByteCount(name.Length) + 9];
        int length = Encoding.UTF8.GetBytes(name, bytes) + 1;
        BinaryPrimitives.WriteDoubleLittleEndian(bytes[length..], value);
        _hash.Append(bytes[..(length + 8)]);
    }

    /// <summary>Reads V and α_max, and a user's parameters.</summary>
    protected PolicySettings DefinePolicy()
    {
        PolicySettings settings = new(Policy.Kind);
        if (Policy.Kind != PolicyKind.Other)
        {
            Define(PolicyParameters.V, Place[PolicyParameters.V]?.Number);
            Define(PolicyParameters.AlphaMax, Place[PolicyParameters.AlphaMax]?.Number);
            return settings with
            {
                V = Place[PolicyParameters.V]?.Number ?? settings.V,
                AlphaMax = Place[PolicyParameters.AlphaMax]?.Number ?? settings.AlphaMax,
            };
        }

        Dictionary<string, double> named = new(Names.Comparer);
        foreach (Setting parameter in Policy.Parameters.OrderBy(parameter => parameter.Name, StringComparer.Ordinal))
        {
            double value = named[parameter.Name] = Place[parameter] is { Word: null } given
                ? given.Number
                : throw new ExperimentException(
                    $"{parameter.Name}: the policy {Policy.Name} needs a number.",
                    parameter.Name
                );
            Report(parameter.Column, value);
            if (Numbers.Text(value) != parameter.Default)
                Identify(parameter.Column, value);
        }

        return settings with
        {
            Named = named,
        };
    }
}
