using System.Collections;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>A value of a setting. A whole number is also held as an integer, as a seed outgrows a double.</summary>
/// <remarks>One with a <see cref="Formula"/> has its number only at a point.</remarks>
internal readonly record struct Value(double Number, long Whole = 0, string? Word = null, Formula? Formula = null)
{
    public string Text => Word ?? Formula?.Text ?? Numbers.Text(Number);

    public bool IsNumber => Word is null && Formula is null;
}

/// <summary>Values that only rise or only fall, each worked out when it is asked for.</summary>
internal sealed record Progression(int Length, Func<int, Value> At, bool MayRepeat = false)
{
    public Progression(Value only)
        : this(1, _ => only) { }

    public Value[] Ends => [At(0), At(Length - 1)];
}

/// <summary>A setting's distinct values, in the order given. Long ranges take no memory.</summary>
internal sealed class ValueList : IReadOnlyList<Value>
{
    // Up to this many, keeping the values is cheaper than working each out for every point.
    private const int MostKept = 20_000;

    private readonly Progression[] _parts;
    private readonly int[] _starts;
    private readonly Value[]? _kept;
    private readonly int[]? _firstPlaces;

    public ValueList(params Progression[] parts)
    {
        (_parts, _starts) = (parts, new int[parts.Length + 1]);
        for (int i = 0; i < parts.Length; i++)
            _starts[i + 1] = _starts[i] + parts[i].Length;
        int total = _starts[^1];
        if (total <= MostKept)
            _kept = [.. Enumerable.Range(0, total).Select(At).Distinct()];
        else if (MayRepeat())
            _firstPlaces = FirstPlaces(total);
        Length = _kept?.Length ?? _firstPlaces?.Length ?? total;
    }

    public static ValueList Empty { get; } = new();

    public int Length { get; }

    /// <summary>The least number, the greatest, and every word and formula, in the order given.</summary>
    public Value[] Extremes
    {
        get
        {
            Value[] ends = [.. _parts.SelectMany(part => part.Ends).Distinct()];
            double[] numbers = [.. ends.Where(end => end.IsNumber).Select(end => end.Number).DefaultIfEmpty()];
            (double least, double most) = (numbers.Min(), numbers.Max());
            return Array.FindAll(ends, end => !end.IsNumber || end.Number == least || end.Number == most);
        }
    }

    public IEnumerable<Formula> Formulas => _parts.Select(part => part.At(0).Formula).OfType<Formula>();

    int IReadOnlyCollection<Value>.Count => Length;

    public Value this[int index] => _kept?[index] ?? At(_firstPlaces?[index] ?? index);

    /// <summary>The items of a list. A comma within brackets belongs to its item.</summary>
    public static IEnumerable<string> Items(string list)
    {
        int start = 0;
        int depth = 0;
        for (int i = 0; i < list.Length; i++)
        {
            depth += list[i] switch
            {
                '(' or '[' => 1,
                ')' or ']' => -1,
                _ => 0,
            };
            if (list[i] != ',' || depth > 0)
                continue;
            yield return list[start..i].Trim();
            start = i + 1;
        }
        yield return list[start..].Trim();
    }

    /// <summary>The words and formulas that pass a test, and the ranges whose first number does.</summary>
    public ValueList Only(Func<Value, bool> passes) => new(Array.FindAll(_parts, part => passes(part.At(0))));

    public IEnumerator<Value> GetEnumerator()
    {
        for (int i = 0; i < Length; i++)
            yield return this[i];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Equal for equal values. The keys of words are bit patterns that no number of a setting has.</summary>
    private static long KeyOf(Value value) =>
        (value.Word ?? value.Formula?.Canonical) is string word
            ? long.MaxValue - (uint)word.GetHashCode(StringComparison.Ordinal)
        : value.Whole != 0 ? value.Whole
        : BitConverter.DoubleToInt64Bits(value.Number);

    private Value At(int place)
    {
        int found = Array.BinarySearch(_starts, place);
        int part = found >= 0 ? found : ~found - 1;
        return _parts[part].At(place - _starts[part]);
    }

    private bool MayRepeat()
    {
        Value[] words = [.. _parts.Select(part => part.At(0)).Where(value => !value.IsNumber)];
        (double From, double To)[] spans =
        [
            .. _parts
                .Select(part => part.Ends)
                .Where(ends => ends[0].IsNumber)
                .Select(ends => (ends.Min(end => end.Number), ends.Max(end => end.Number)))
                .Order(),
        ];
        return _parts.Any(part => part.MayRepeat)
            || words.Distinct().Count() < words.Length
            || spans.Zip(spans.Skip(1)).Any(pair => pair.First.To >= pair.Second.From);
    }

    /// <summary>
    /// Where each distinct value first stands. Sorting finds the repeats in a third of a hash set's memory.
    /// </summary>
    private int[] FirstPlaces(int total)
    {
        const int bytesPerValue = sizeof(long) + 2 * sizeof(int);
        Memory.Require(
            (double)bytesPerValue * total,
            null,
            "finding the repeats among so many values",
            "Use fewer, or ranges that do not overlap."
        );
        int[] places = [.. Enumerable.Range(0, total)];
        long[] keys = Array.ConvertAll(places, place => KeyOf(At(place)));
        Array.Sort(keys, places);
        int distinct = 0;
        for (int i = 0; i < total; i++)
        {
            if (i > 0 && keys[i] == keys[i - 1])
                places[distinct - 1] = Math.Min(places[distinct - 1], places[i]);
            else
                places[distinct++] = places[i];
        }
        Array.Sort(places, 0, distinct);
        return places[..distinct];
    }
}
