using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>The identity of a point. Stored files rely on every byte that goes into it.</summary>
internal sealed class PointHash
{
    // Any name fits in this. A formula may not.
    private const int MostOnStack = 512;

    private readonly XxHash64 _model = new();

    /// <summary>The <c>point</c> string. The letter keeps readers from taking the hash for a number.</summary>
    public string Id => "p" + _model.GetCurrentHashAsUInt64().ToString("x16", CultureInfo.InvariantCulture);

    /// <summary>Adds the name, a zero byte and the value.</summary>
    public void Add(string name, double value)
    {
        int most = Encoding.UTF8.GetMaxByteCount(name.Length) + 1 + sizeof(double);
        Span<byte> bytes = most <= MostOnStack ? stackalloc byte[most] : new byte[most];
        int valueAt = Encoding.UTF8.GetBytes(name, bytes) + 1;
        BinaryPrimitives.WriteDoubleLittleEndian(bytes[valueAt..], value);
        _model.Append(bytes[..(valueAt + sizeof(double))]);
    }

    /// <summary>A whole number goes in as text, since a seed outgrows a double.</summary>
    public void Add(string name, Value value) =>
        Add($"{name} {value.Word ?? Numbers.Text(value.Whole)}", value.Word is null ? value.Number : 0);

    /// <summary>Tells apart the runs of one model too.</summary>
    public ulong Key(long seed, long slots, bool startsLoaded)
    {
        Span<byte> bytes = stackalloc byte[3 * sizeof(long) + 1];
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, _model.GetCurrentHashAsUInt64());
        BinaryPrimitives.WriteInt64LittleEndian(bytes[sizeof(long)..], seed);
        BinaryPrimitives.WriteInt64LittleEndian(bytes[(2 * sizeof(long))..], slots);
        bytes[^1] = startsLoaded ? (byte)1 : (byte)0;
        return XxHash64.HashToUInt64(bytes);
    }
}

/// <summary>
/// What a typed policy adds to the <c>point</c> string. Stored files rely on what is added, and on its order.
/// </summary>
internal static class FormulaIdentity
{
    // A value that was derived with exp differs between platforms in its last bits.
    private const int DerivedDigits = 14;

    /// <summary>Each formula that can change what the nodes do, and each known value that these read.</summary>
    public static void Add(PointHash hash, SlotProgram program, BlockReads reads, PointValues known)
    {
        ScenarioOutline outline = reads.Formulas.Outline;
        foreach (Definition entry in program.Behaviour)
            hash.Add($"{entry.Table} {entry.Key} = {outline.MeaningOf(entry.Value)}", 0);
        foreach (NumberArray array in ArraysIn(program.Behaviour, outline))
            hash.Add($"array {array.Name} {array.Digest}", 0);

        foreach (
            KnownName name in GridFormulas
                .Reads(program.Policy.Ops)
                .Distinct()
                .OrderBy(outline.KeyOf, StringComparer.Ordinal)
        )
        {
            bool isDerived = reads.DerivationOf(name) is not null;
            foreach (double value in known.Of(name))
                hash.Add(outline.KeyOf(name), isDerived ? Numbers.RoundTo(value, DerivedDigits) : value);
        }

        Variable[] variables = Array.FindAll(program.Variables, variable => program.Behaviour.Contains(variable.Entry));
        if (variables.Any(variable => variable.IsDrawn))
        {
            foreach (Definition entry in program.Behaviour.Where(entry => entry.Section == Section.State))
                hash.Add(entry.Meaning(outline.DeclaredNames), 0);

            return;
        }

        KnownOps starts = new(known);
        foreach (Variable variable in variables.OrderBy(variable => variable.Entry.Key, StringComparer.Ordinal))
        {
            starts.Including(Op.Closure([variable.Start, variable.Loaded]));
            foreach (double value in starts[variable.Start].Concat(starts[variable.Loaded]))
                hash.Add(variable.Entry.Key, value);
        }
    }

    private static IEnumerable<NumberArray> ArraysIn(Definition[] entries, Outline outline) =>
        outline.Arrays.Count == 0
            ? []
            : entries
                .SelectMany(entry => entry.Formulas)
                .SelectMany(formula => formula.Tree.All.Select(new ArrayReader(outline, formula.Text).Find))
                .OfType<NumberArray>()
                .Distinct()
                .OrderBy(array => array.Name, StringComparer.Ordinal);
}
