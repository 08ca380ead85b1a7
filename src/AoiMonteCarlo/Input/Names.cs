using System.Globalization;
using System.Text.RegularExpressions;
using Fastenshtein;

namespace AoiMonteCarlo.Input;

/// <summary>Names as people type them: in any case, with - or _, and sometimes misspelt.</summary>
internal static partial class Names
{
    public const string Rule =
        "A name starts with a letter, has only letters, digits, - and _, and is at most 40 long.";

    // A slip of the hand is two edits at most, or one for each so many letters of a long name.
    private const int MostEdits = 2;
    private const int LettersPerEdit = 3;

    // Fewer letters begin too many names to point at one.
    private const int LeastToComplete = 3;

    // Enough to know the text again, with the message still on a line or two.
    private const int LongestQuoted = 60;

    public static IEqualityComparer<string> Comparer { get; } =
        EqualityComparer<string>.Create(
            (left, right) => Normalise(left!) == Normalise(right!),
            name => Normalise(name).GetHashCode(StringComparison.Ordinal)
        );

    public static string Normalise(string name) => name.Trim().ToLowerInvariant().Replace('_', '-');

    /// <summary>A name with the Greek letters of the papers spelt as the settings spell them.</summary>
    public static string Spelt(string name) => string.Concat(Normalise(name).Select(Spell));

    public static string? Find(string name, IEnumerable<string> known) =>
        known.FirstOrDefault(candidate => Comparer.Equals(candidate, name));

    /// <summary>A sentence that offers the nearest known name, or nothing if none is near.</summary>
    public static string Suggest(string name, IEnumerable<string> known, string prefix = "")
    {
        string typed = Spelt(Clip(name));
        string? meant = Nearest(typed, known) ?? Completion(typed, known);
        return meant is null ? "" : $" Did you mean {prefix}{meant}?";
    }

    /// <summary>Whether a user's name for something can be nothing but text wherever it is written.</summary>
    public static bool IsPlain(string name) => PlainName().IsMatch(name);

    /// <summary>Users' text as one word of a command that they may copy.</summary>
    public static string ForShell(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "=._+-%".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Users' text made fit for one line of a message.</summary>
    public static string Clip(string text)
    {
        string shown = string.Concat(
            text.Take(LongestQuoted)
                .Select(letter =>
                    char.IsControl(letter) ? "?"
                    : IsUnseen(letter) ? $"<{CodeOf(letter)}>"
                    : $"{letter}"
                )
        );
        return text.Length > LongestQuoted ? shown + "..." : shown;
    }

    public static string CodeOf(int letter) => FormattableString.Invariant($"U+{letter:X4}");

    /// <summary>Whether it shows as nothing, or passes for a space or a hyphen.</summary>
    private static bool IsUnseen(char letter) =>
        !char.IsAscii(letter)
        && char.GetUnicodeCategory(letter)
            is UnicodeCategory.Format
                or UnicodeCategory.SpaceSeparator
                or UnicodeCategory.DashPunctuation;

    private static string Spell(char letter) =>
        letter switch
        {
            'λ' => "lambda",
            'δ' => "delta",
            'ξ' => "xi",
            'α' => "alpha",
            'β' => "snr",
            'θ' => "threshold",
            'γ' => "age-threshold",
            _ => letter.ToString(),
        };

    private static string? Nearest(string typed, IEnumerable<string> known)
    {
        string? nearest = known.OrderBy(Edits).ThenBy(name => Math.Abs(name.Length - typed.Length)).FirstOrDefault();
        bool isNear = nearest is not null && Edits(nearest) <= Math.Max(MostEdits, typed.Length / LettersPerEdit);
        return isNear ? nearest : null;

        int Edits(string name) => Levenshtein.Distance(typed, Normalise(name));
    }

    /// <summary>Such as alpha-max for α.</summary>
    private static string? Completion(string typed, IEnumerable<string> known) =>
        typed.Length < LeastToComplete
            ? null
            : known.FirstOrDefault(name => Normalise(name).StartsWith(typed, StringComparison.Ordinal));

    [GeneratedRegex(@"^\p{L}[\p{L}\p{Nd}_-]{0,39}\z")]
    private static partial Regex PlainName();
}
