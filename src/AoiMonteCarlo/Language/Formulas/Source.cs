namespace AoiMonteCarlo.Language;

/// <summary>The value in a file that a formula was read from.</summary>
/// <param name="Text">All of the file.</param>
/// <param name="Value">Where the value is, with its quotes or brackets.</param>
internal sealed record Source(string Path, string Text, Range Value)
{
    /// <summary>
    /// Reads another text of the file as a whole, and gives its refusal or null. Null within such a trial.
    /// </summary>
    public Func<string, ExperimentException?>? Trial { get; init; }

    /// <summary>What stands between its double quotes, if that is all of it.</summary>
    public string? InDoubleQuotes =>
        Text[Value].Trim() is ['"', not '"' and var first, .. string rest, '"'] ? first + rest : null;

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

    /// <summary>The whole file with another formula in this one's place, or null.</summary>
    public string? FileWith(string formula, string other) =>
        Find(formula) is int start ? Text[..start] + other + Text[(start + formula.Length)..] : null;

    /// <summary>Null where escapes make the file's text differ from the formula's.</summary>
    private int? Find(string formula) =>
        Text.AsSpan(Value).IndexOf(formula) is >= 0 and int place ? Value.Start.Value + place : null;
}
