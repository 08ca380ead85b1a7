using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>
/// A formula as typed and as read. Two are equal if they differ only in their spacing and their signs.
/// </summary>
internal sealed partial record Formula
{
    // So much of a long formula is shown on each side of a mark.
    private const int ShownAround = 45;

    private const string Cut = "...";
    private const string Indent = "\n    ";

    private readonly string _cased;

    /// <exception cref="ExperimentException">The text is not a formula.</exception>
    public Formula(string key, string text, Source? source = null)
    {
        (Key, Text, Source) = (key, text.Trim(), source);
        if (Text.Length > Limits.FormulaLength)
            throw Refuse($"the formula has {Text.Length} characters, and the limit is {Limits.FormulaLength}.");

        if (Text.Length == 0)
            throw Refuse($"the formula is empty.");

        try
        {
            Tree = new Parser(Text).Parse();
        }
        catch (FormulaException mistake)
        {
            throw Refuse(mistake);
        }

        Canonical = Tree.Canonical;
        _cased = string.Join(' ', Tree.All.OfType<NameSyntax>().Select(name => Spelling.Cased(name.Typed)));
    }

    /// <summary>What messages call the formula.</summary>
    public string Key { get; }

    public string Text { get; }

    public Source? Source { get; }

    public Place? Place => Source?.Place(Text, 0);

    public Syntax Tree { get; }

    /// <inheritdoc cref="Syntax.Canonical"/>
    public string Canonical { get; }

    public bool Equals(Formula? other) => Canonical == other?.Canonical && _cased == other._cased;

    public override int GetHashCode() => Canonical.GetHashCode(StringComparison.Ordinal);

    /// <summary>The <see cref="Canonical"/> form, and which of its names keep their capitals in a scenario.</summary>
    public string Meaning(IReadOnlyCollection<string> declared)
    {
        string[] names = [.. Tree.All.OfType<NameSyntax>().Select(name => Spelling.Meant(name.Typed, declared))];
        return names.Any(name => name.Any(char.IsUpper)) ? $"{Canonical} with {string.Join(' ', names)}" : Canonical;
    }

    /// <summary>The key and the formula, for one line of a message.</summary>
    public override string ToString() => $"{Key} = \"{Names.Clip(OneLine(Text))}\"";

    /// <summary>A refusal of the formula as a whole.</summary>
    public ExperimentException Refuse(InvariantText reason) => Refusal(0, reason.ToString());

    /// <summary>A refusal that shows the formula with a mark under the place, and the line that would work.</summary>
    public ExperimentException Refuse(FormulaException mistake)
    {
        (int start, int length) = mistake.Span.GetOffsetAndLength(Text.Length);
        int from = Math.Max(start - ShownAround, 0);
        int to = Math.Min(start + Math.Min(length, ShownAround) + ShownAround, Text.Length);
        string lead = from > 0 ? Cut : "";
        string shown = lead + OneLine(Text[from..to]) + (to < Text.Length ? Cut : "");
        string mark = new string(' ', lead.Length + start - from) + new string('^', Math.Clamp(length, 1, ShownAround));

        string? mended = Source is { Trial: null } ? null : new Proposal(this).From(mistake.Mends);
        string advice = mended is null ? "" : "\n  Write: " + (Source?.LineWith(Text, mended) ?? OneLine(mended));
        return Refusal(start, mistake.Message + Indent + shown + Indent + mark + advice, mistake.Mends);
    }

    /// <summary>A backslash and a word, as LaTeX has them.</summary>
    [GeneratedRegex(@"\\[a-z]{2}")]
    private static partial Regex Command();

    private static string OneLine(string text) => string.Concat(text.Select(sign => char.IsControl(sign) ? ' ' : sign));

    private ExperimentException Refusal(int offset, string reason, params string[] mends)
    {
        // TOML has read the \t of \theta as a tab. The text as it was typed is refused for its backslash.
        if (Source?.InDoubleQuotes is string typed && typed.Trim() != Text && Command().IsMatch(typed))
            _ = new Formula(Key, typed, Source);

        return new(Source?.Place(Text, offset), $"{Key}: {reason}", Key) { IsAboutValue = true, Mends = (Text, mends) };
    }
}
