namespace AoiMonteCarlo.Language;

/// <summary>The one spelling of a name in formulas: small letters, _ for -, and Greek letters written out.</summary>
internal static class Spelling
{
    // In the order of their codes, which have two sigmas.
    private static readonly string[] Greek = (
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau "
        + "upsilon phi chi psi omega"
    ).Split(' ');

    public static string Plain(string name) => string.Concat(name.Trim().ToLowerInvariant().Select(Spell));

    private static string Spell(char letter) =>
        letter switch
        {
            >= 'α' and <= 'ω' => Greek[letter - 'α'],
            '-' => "_",
            _ => letter.ToString(),
        };
}
