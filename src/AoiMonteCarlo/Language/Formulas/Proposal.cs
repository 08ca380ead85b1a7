using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>Puts right one habit after another, and tries each text in the whole file before it is proposed.</summary>
internal sealed class Proposal(Formula formula)
{
    // A formula with more habits than this gets its first mistake, and no line to copy.
    private const int MostMends = 50;

    private int _mends;

    /// <summary>The first of some texts that works, or that can be mended until it does. Else null.</summary>
    public string? From(IEnumerable<string> texts) =>
        texts
            .Select(text => text.Trim())
            .TakeWhile(text => text.Length <= Limits.FormulaLength && ++_mends <= MostMends)
            .Select(text => MendsOf(text) is string[] further ? From(further) : text)
            .FirstOrDefault(text => text is not null);

    /// <summary>Null for a text that has no mistake.</summary>
    private string[]? MendsOf(string text)
    {
        if (MendsOfSyntax(text, isMending: false) is string[] mends)
            return mends;
        if (formula.Source is not { Trial: not null } source || source.FileWith(formula.Text, text) is not string file)
            return MendsOfSyntax(text, isMending: true);

        ExperimentException? refusal = source.Trial(file);
        if (refusal?.Mends is (string mended, string[] further) && mended == text)
            return further;

        // A mistake on another line may have ended the trial before it got to this one.
        return refusal is null ? null
            : refusal.Place?.Line == source.Place(formula.Text, 0).Line ? []
            : MendsOfSyntax(text, isMending: true);
    }

    private static string[]? MendsOfSyntax(string text, bool isMending)
    {
        try
        {
            _ = new Parser(text, isMending).Parse();
            return null;
        }
        catch (FormulaException mistake)
        {
            return mistake.Mends;
        }
    }
}
