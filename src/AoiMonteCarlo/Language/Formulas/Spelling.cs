namespace AoiMonteCarlo.Language;

/// <summary>The spellings of a name in formulas, all with _ for - and with Greek letters written out.</summary>
internal static class Spelling
{
    // Other forms of Greek letters, as keyboards and papers have them, above the letters that they stand for.
    private const string Variants = "µϵϑϕϱϰϖ";
    private const string Usual = "μεθφρκπ";

    // In the order of their codes, which have two sigmas.
    private static readonly string[] Greek = (
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau "
        + "upsilon phi chi psi omega"
    ).Split(' ');

    /// <summary>In small letters. Columns, random streams and <c>point</c> strings rely on it.</summary>
    public static string Plain(string name) => Cased(name.ToLowerInvariant());

    /// <summary>With its capitals, for a name whose plain spelling means something else.</summary>
    public static string Cased(string name) => string.Concat(name.Trim().Select(Spell));

    /// <summary>The same for names that look alike.</summary>
    public static string Folded(string name) =>
        Cased(
            string.Concat(name.Select(letter => Variants.IndexOf(letter) is >= 0 and int place ? Usual[place] : letter))
        );

    /// <summary>Whether it is a paper's symbol: one letter, Latin or Greek, and perhaps a subscript.</summary>
    public static bool IsSymbol(string plain) =>
        string.Concat(plain.TakeWhile(char.IsLetter)) is var stem && (stem.Length == 1 || Greek.Contains(stem));

    /// <summary>Of a user's names, the one that a typed name stands for. With none it is the plain spelling.</summary>
    public static string Meant(string typed, IReadOnlyCollection<string> declared)
    {
        string plain = Plain(typed);
        return declared.Contains(Cased(typed)) ? Cased(typed)
            : declared.Contains(plain) ? plain
            : declared.FirstOrDefault(name => Folded(name) == Folded(plain)) ?? plain;
    }

    private static string Spell(char letter) =>
        letter switch
        {
            >= 'α' and <= 'ω' => Greek[letter - 'α'],
            >= 'Α' and <= 'Ω' => Capitalised(Greek[letter - 'Α']),
            '-' => "_",
            _ => letter.ToString(),
        };

    private static string Capitalised(string word) => char.ToUpperInvariant(word[0]) + word[1..];
}
