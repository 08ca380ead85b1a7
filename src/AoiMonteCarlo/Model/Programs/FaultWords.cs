using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>What a formula read in the slot in which it went wrong.</summary>
internal sealed record ValueRead(Reading Reading, double Value);

/// <summary>A formula's key, and the sentences that say how it went wrong.</summary>
internal sealed record FaultMessage(string Key, string Text);

/// <summary>Says how a formula went wrong, and in which state.</summary>
internal static class FaultWords
{
    // More values would bury the one that matters.
    private const int MostValues = 8;

    // Enough to show a probability that is just past 1.
    private const int Digits = 10;

    /// <summary>What the formula reads, and then its own value.</summary>
    public static IEnumerable<Reading> ReadingsOf(BoundFormula source) => source.Readings.Append(new("", source.Value));

    public static FaultMessage Describe(BoundFormula source, string? node, string when, ValueRead[] values)
    {
        string owner = node is null ? "" : " of " + node;
        return new(
            source.Formula.Key,
            $"{source.Formula}{owner} {Cause(values, source.Value)} in {when}{State(values)}. "
                + "Guard it with if(condition, a, b)."
        );
    }

    private static string Cause(ValueRead[] values, Op result)
    {
        if (
            Array.Find(values, seen => !double.IsNaN(seen.Value) && seen.Reading.IsAllowed?.Invoke(seen.Value) == false)
            is ValueRead wrong
        )
            return $"has no value ({wrong.Reading.Rule}, and got {Text(wrong.Value, wrong.Reading.IsAllowed)})";

        bool isInfinite = Array.Exists(values, seen => seen.Reading.Value == result && double.IsInfinity(seen.Value));
        return isInfinite ? "is infinite" : "is NaN";
    }

    private static string State(ValueRead[] values)
    {
        IEnumerable<ValueRead> named = values.Where(seen => seen.Reading.Name != "").Take(MostValues);
        string state = string.Join(", ", named.Select(seen => $"{seen.Reading.Name} = {Text(seen.Value)}"));
        return state == "" ? "" : ", where " + state;
    }

    private static string Text(double value, Func<double, bool>? isAllowed = null) =>
        double.IsFinite(value) ? Numbers.RoundedApart(value, Digits, isAllowed ?? (_ => false))
        : double.IsNaN(value) ? "NaN"
        : value > 0 ? "inf"
        : "-inf";
}
