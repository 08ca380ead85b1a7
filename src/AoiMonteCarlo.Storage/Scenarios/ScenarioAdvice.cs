using System.Text.RegularExpressions;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>
/// Guesses what a line that is not TOML was meant to be, from the habits of MATLAB, Python and the shell.
/// </summary>
internal static partial class ScenarioAdvice
{
    private const string Quotes = "Words, lists and ranges need quotes";

    // A longer line would make a message that nobody reads.
    private const int LongestLine = 300;

    /// <summary>A backslash means itself only in single quotes, which cannot hold a quote of their own.</summary>
    public static string PathLine(string key, string path)
    {
        if (!path.Contains('\''))
            return $"{key} = '{path}'";
        string escaped = path.Replace(@"\", @"\\", StringComparison.Ordinal);
        return $"{key} = \"{escaped}\"";
    }

    /// <summary>
    /// A sentence that ends in a line which works, or else says what would still be wrong, or else nothing.
    /// </summary>
    public static (string Sentence, bool HasLine) For(string line, string[] nodeKinds, Scenario onto)
    {
        if (line.StartsWith('%') || line.StartsWith("//", StringComparison.Ordinal))
            return (" A comment starts with #.", false);
        if (line.Length > LongestLine)
            return ("", false);
        ExperimentException? stillWrong = null;
        foreach ((string reason, string guess) in Guesses(line))
        {
            if (!IsToml(guess))
                continue;
            ExperimentException?[] problems =
            [
                .. Scenarios(guess, nodeKinds).Select(scenario => Problem(scenario, onto)),
            ];
            if (problems.Contains(null))
                return ($" {reason}: {guess}", true);
            // A kind of node that has the key tells more than one that lacks it.
            stillWrong ??= problems.MinBy(problem => problem!.IsUnknownKey);
        }
        return (stillWrong is null ? "" : " Besides, " + stillWrong.Cause.Split('\n')[0], false);
    }

    /// <summary>A sentence that ends in the line with its formulas in quotes, or null if that would not work.</summary>
    /// <param name="line">It is not TOML.</param>
    /// <param name="trial">
    /// Tries the whole file with another line in its place, since a formula reads other lines.
    /// </param>
    /// <param name="number">The line's, from 0.</param>
    public static string? ForFormula(string line, Func<string, ExperimentException?> trial, int number)
    {
        if (line.Length > LongestLine || Assignment().Match(line) is not { Success: true } parts)
            return null;

        string value = Ending().Replace(parts.Groups["value"].Value.Trim(), "").Trim();
        string quoted = value is ['{', .. string fields, '}']
            ? $"{{ {string.Join(", ", ValueList.Items(fields).Select(field => field.Split('=', 2)).Select(Field))} }}"
            : Quoted(value);
        string guess = $"{parts.Groups["key"].Value} = {quoted}";
        if (!IsToml(guess))
            return null;

        return trial(guess)?.Place?.Line == number + 1 ? null : $" A formula or a range needs quotes: {guess}";

        static string Quoted(string text) => $"\"{Unquoted(text.Trim())}\"";

        static string Field(string[] field) => $"{field[0].Trim()} = {Quoted(field[^1])}";
    }

    private static bool IsToml(string line)
    {
        try
        {
            return new ScenarioSyntax(line, "").FirstError is null;
        }
        catch (ExperimentException)
        {
            return false;
        }
    }

    /// <summary>
    /// The least scenarios that could hold a line: the top level, or a node of each kind that it may be in.
    /// </summary>
    private static IEnumerable<string> Scenarios(string line, string[] nodeKinds)
    {
        if (nodeKinds.Length == 0)
            return [line];
        string key = Names.Normalise(line.Split('=')[0]);
        string nameLine = key == "name" ? "" : "name = 'a'\n";
        string KindLine(string kind) => key == "kind" ? "" : $"kind = '{kind}'\n";
        return nodeKinds.Select(kind => $"[[node]]\n{nameLine}{KindLine(kind)}{line}");
    }

    private static ExperimentException? Problem(string scenario, Scenario onto) =>
        Refusal(() =>
        {
            // A value that reads a name is checked only with the grid.
            Scenario read = new ScenarioReader(scenario, "").ApplyTo(onto.Blank);
            if (read.HasFormulas)
                _ = new Grid(read, Mode.Run);
        });

    public static ExperimentException? Refusal(Action read)
    {
        try
        {
            read();
            return null;
        }
        catch (ExperimentException problem)
        {
            return problem;
        }
    }

    /// <summary>Each guess with its reason, the likeliest first.</summary>
    private static IEnumerable<(string Reason, string Line)> Guesses(string line)
    {
        if (Assignment().Match(line) is not { Success: true } parts)
            yield break;
        string key = parts.Groups["key"].Value;
        string typed = parts.Groups["value"].Value.Trim();
        string value = Ending().Replace(typed, "").Trim();
        string Line(string text) => $"{key} = {text}";
        string QuotedLine(string text) => Line($"\"{text}\"");

        string reason =
            value == typed ? "A line reads key = value" : "Leave out any semicolon, and start a comment with #";
        yield return (reason, Line(value));
        if (value is ['"', .. string path, '"'] && path.Contains('\\'))
            yield return ("A path with backslashes needs single quotes", PathLine(key, path));
        if (value is "True" or "False" or "TRUE" or "FALSE")
            yield return ("A switch is true or false, in small letters", Line(value.ToLowerInvariant()));
        if (Thousands().IsMatch(value))
            yield return ("A number has no commas", Line(value.Replace(',', '_')));
        if (DecimalComma().IsMatch(value))
            yield return ("The decimal point is a dot", Line(value.Replace(',', '.')));
        yield return ("A decimal point needs a digit on each side", Line(BareDecimalPoint().Replace(value, Padded)));

        string bare = value is ['[' or '(' or '{', .. string inner, ']' or ')' or '}'] ? inner : value;
        string[] items = [.. ValueList.Items(Gap().Replace(bare.Trim(), ",")).Select(Unquoted)];
        if (value.Contains('\\'))
            yield return ("A path needs single quotes", PathLine(key, value.Trim('"', '\'')));
        if (bare == value && key.ToLowerInvariant() is "out" or "raw" or "plot")
            yield return (Quotes, QuotedLine(Unquoted(value)));
        yield return (Quotes, QuotedLine(string.Join(',', items)));
    }

    private static string Unquoted(string text) => text.Trim('"', '\'', '‘', '’');

    private static string Padded(Match number) =>
        number.Value.EndsWith('.') ? number.Value + "0" : number.Value.Replace(".", "0.");

    [GeneratedRegex(@"^\s*(--)?(?<key>[^\s=:#%\[]+)\s*(==|:=|=|:|<-|\s)\s*(?<value>\S.*)$")]
    private static partial Regex Assignment();

    /// <summary>A semicolon, and a comment that follows it or a space. The % of a percentage follows a digit.</summary>
    [GeneratedRegex(@"(;\s*|\s+)(#|%\s*\S|//).*$|[;,]\s*$")]
    private static partial Regex Ending();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}(,000|(,[0-9]{3}){2,})\z")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^-?0,[0-9]+\z")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"(?<![\w.""])[+-]?(\.[0-9]+|[0-9]+\.(?![0-9]))")]
    private static partial Regex BareDecimalPoint();

    /// <summary>Spaces or a semicolon between two values, as in a MATLAB vector.</summary>
    [GeneratedRegex(@"(?<=[\w""'])(\s*;\s*|\s+)(?=[\w""'.-])")]
    private static partial Regex Gap();
}
