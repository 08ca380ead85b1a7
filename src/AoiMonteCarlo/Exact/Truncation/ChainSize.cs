using System.Globalization;

namespace AoiMonteCarlo.Exact;

/// <summary>Tells a user how large a chain is, and what would shrink it.</summary>
internal static class ChainSize
{
    // More would bury the advice.
    private const int PartsNamed = 4;

    // Past this, a count is an estimate and has too many digits to read.
    private const double LongestInFull = 1e9;

    public static string Text(double count) =>
        count.ToString(count < LongestInFull ? "N0" : "0.#e0", CultureInfo.InvariantCulture);

    public static HashSet<double> ValuesOf(StateSet states, int part) =>
        [.. Enumerable.Range(0, states.Count).Select(state => states[state][part])];

    /// <param name="states">Those found so far.</param>
    /// <param name="size">What it has, in words.</param>
    public static ChainTooLargeException TooLarge(StateSpace space, StateSet states, string size)
    {
        (StatePart Part, int Values)[] widest =
        [
            .. space
                .Parts.Select((part, place) => (Part: part, Values: ValuesOf(states, place).Count))
                .Where(part => part.Values > 1)
                .OrderByDescending(part => part.Values),
        ];
        IEnumerable<string> named = widest
            .Take(PartsNamed)
            .Select(part => $"{space.Model.NameOf(part.Part)} ({Text(part.Values)} values so far)");
        string more = widest.Length > PartsNamed ? $" and {Text(widest.Length - PartsNamed)} more" : "";
        IEnumerable<string> remedies = widest.Select(part => Remedy(part.Part.Kind)).Distinct();
        return new(
            $"the chain has {size}. It follows {string.Join(", ", named)}{more}. "
                + $"To shrink it, {string.Join("; or ", remedies)}"
        );
    }

    public static string Remedy(PartKind kind) =>
        kind switch
        {
            PartKind.Age => "use fewer sensors or likelier updates, or read an age only as min(age, k)",
            PartKind.Queue => "give a queue a small queue_capacity or less load",
            PartKind.Battery => "give a battery a small battery_capacity",
            PartKind.Wait => "give updates a short deadline",
            PartKind.Variable => "narrow a variable's range with min or mod",
            _ => "use a smaller v or a simpler alpha_max",
        };
}
