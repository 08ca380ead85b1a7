using System.Text.RegularExpressions;
using Fastenshtein;

namespace AoiMonteCarlo.Text;

/// <summary>Names as people type them: in any case, with - or _, and sometimes misspelt.</summary>
internal static partial class Names
{
    public const string Rule =
        "A name starts with a letter, has only letters, digits, - and _, and is at most 40 long.";

    public static IEqualityComparer<string> Comparer { get; } =
        EqualityComparer<string>.Create(
            (left, right) => Normalise(left!) == Normalise(right!),
            name => Normalise(name).GetHashCode(StringComparison.Ordinal)
        );

    public static string Normalise(string name) => name.Trim().ToLowerInvariant().Replace('_', '-');

    /// <summary>A name with the Greek letters of the papers spelt as the settings spell them.</summary>
    public static string Spelt(string name) =>
        string.Concat(
            Normalise(name)
                .Select(letter =>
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
                    }
                )
        );

    public static string? Find(string name, IEnumerable<string> known) =>
        known.FirstOrDefault(candidate => Normalise(candidate) == Normalise(name));

    /// <summary>A sentence that offers the nearest known name, or nothing if none is near.</summary>
    public static string Suggest(string name, IEnumerable<string> known, string prefix = "")
    {
        string typed = Spelt(Clip(name));
        (string? nearest, int distance) = known
            .Select(candidate => (candidate, Levenshtein.Distance(typed, Normalise(candidate))))
            .OrderBy(pair => pair.Item2)
            .ThenBy(pair => Math.Abs(pair.candidate.Length - typed.Length))
            .FirstOrDefault();
        return nearest is not null && distance <= Math.Max(2, typed.Length / 3)
            ? $" Did you mean {prefix}{nearest}?"
            : Completion();

        // Such as alpha-max for α.
        string Completion() =>
            known.FirstOrDefault(name =>
                typed.Length > 2 && Normalise(name).StartsWith(typed, StringComparison.Ordinal)
            )
                is string whole
                ? $" Did you mean {prefix}{whole}?"
                : "";
    }

    /// <summary>Whether a user's name for a node, a policy or a parameter can be nothing but text wherever it is written.</summary>
    public static bool IsPlain(string name) => PlainName().IsMatch(name);

    /// <summary>Users' text made fit for one line of a message.</summary>
    public static string Clip(string text) =>
        string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? '?' : letter))
        + (text.Length > 60 ? "..." : "");

    [GeneratedRegex(@"^\p{L}[\p{L}\p{Nd}_-]{0,39}\z")]
    private static partial Regex PlainName();
}
