using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Values;

internal enum ValueKind
{
    Real,
    Whole,

    /// <summary>A real that may be written as a percentage.</summary>
    Fraction,
    Word,
}

internal enum Arity
{
    /// <summary>Many values, each of which makes points of its own.</summary>
    Axis,

    /// <summary>Many values that every point uses.</summary>
    List,
    Single,

    /// <summary>On or off.</summary>
    Flag,
}

/// <summary>A value of a setting. A whole number is also held as an integer, since a seed does not fit a double.</summary>
internal readonly record struct Value(double Number, long Whole = 0, string? Word = null);

/// <summary>The one declaration of a parameter, from which its option, its scenario key, its help and its column follow.</summary>
internal sealed record Setting(string Name, ValueKind Kind, Arity Arity, string? Default, string Help)
{
    public double Min { get; init; } = double.NegativeInfinity;

    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Whether <see cref="Min"/> and <see cref="Max"/> are themselves refused.</summary>
    public bool Exclusive { get; init; }

    /// <summary>The words allowed, beside or instead of numbers.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];

    /// <summary>Whether some combinations of this with other settings are invalid, so that each must be checked before a run.</summary>
    public bool Constrained { get; init; }

    public string Column { get; } = Name.Replace('-', '_');

    /// <summary>What is allowed, in words.</summary>
    public string Allowed
    {
        get
        {
            string words = string.Join(", ", Words);
            if (Kind == ValueKind.Word)
                return "one of " + words;
            string most = Max >= long.MaxValue ? "2^63 - 1" : Numbers.Text(Max);
            string range =
                double.IsInfinity(Min) ? ""
                : Exclusive ? $" above {Numbers.Text(Min)} and below {most}"
                : $" from {Numbers.Text(Min)} to {most}";
            return (Kind == ValueKind.Whole ? "a whole number" : "a number")
                + range
                + (Words.Count > 0 ? ", or " + words : "");
        }
    }
}
