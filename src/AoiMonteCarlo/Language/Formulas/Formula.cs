using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>The value in a file that a formula was read from.</summary>
/// <param name="Text">All of the file.</param>
/// <param name="Value">Where the value is, with its quotes or brackets.</param>
internal sealed record Source(string Path, string Text, Range Value)
{
    /// <summary>The file, line and column of a place in a formula.</summary>
    public Place Place(string formula, int offset)
    {
        ReadOnlySpan<char> before = Text.AsSpan(0, Find(formula) + offset ?? Value.Start.Value);
        return new(Path, Line: before.Count('\n') + 1, Column: before.Length - before.LastIndexOf('\n'));
    }

    /// <summary>The formula's line with another formula in its place, or null if it has no line of its own.</summary>
    public string? LineWith(string formula, string other)
    {
        if (Find(formula) is not int start || Text.AsSpan(Value).Contains('\n'))
            return null;

        int lineStart = Text.AsSpan(0, start).LastIndexOf('\n') + 1;
        string after = Text[(start + formula.Length)..].Split('\n', 2)[0];
        return (Text[lineStart..start] + other + after).Trim();
    }

    /// <summary>Null where escapes make the file's text differ from the formula's.</summary>
    private int? Find(string formula) =>
        Text.AsSpan(Value).IndexOf(formula) is >= 0 and int place ? Value.Start.Value + place : null;
}

/// <summary>What is wrong at a place in a formula.</summary>
/// <param name="mended">The whole formula with this mistake put right, where that is clear.</param>
internal sealed class FormulaException(Range span, string reason, string? mended = null) : Exception(reason)
{
    public Range Span => span;

    public string? Mended => mended;

    /// <summary>A mistake that another text in its place puts right.</summary>
    public static FormulaException Replace(string formula, Range span, string reason, string replacement) =>
        new(span, reason, formula[..span.Start] + replacement + formula[span.End..]);
}

/// <summary>
/// A formula as typed and as read. Two are equal if they differ only in their spacing and their signs.
/// </summary>
internal sealed record Formula
{
    // A formula with more habits than this gets its first mistake, and no line to copy.
    private const int MostMends = 50;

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

        string? mended = Mend(mistake.Mended);
        string advice = mended is null ? "" : "\n  Write: " + (Source?.LineWith(Text, mended) ?? OneLine(mended));
        return Refusal(start, mistake.Message + Indent + shown + Indent + mark + advice);
    }

    /// <summary>Puts right one habit after another. Null if a mistake is left.</summary>
    private static string? Mend(string? text)
    {
        for (int mends = 0; mends < MostMends && text?.Length <= Limits.FormulaLength; mends++)
        {
            try
            {
                _ = new Parser(text, isMending: true).Parse();
                return text;
            }
            catch (FormulaException further)
            {
                text = further.Mended;
            }
        }

        return null;
    }

    private static string OneLine(string text) => string.Concat(text.Select(sign => char.IsControl(sign) ? ' ' : sign));

    private ExperimentException Refusal(int offset, string reason) =>
        new(Source?.Place(Text, offset), $"{Key}: {reason}", Key) { IsAboutValue = true };
}
