using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Storage.Files;
using Tomlyn.Syntax;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>Reads TOML's keys and values as the text that a command line would give.</summary>
internal sealed class ScenarioEntries(ScenarioSyntax syntax)
{
    /// <summary>Keys that differ only in case, in - and _, or as λ and lambda do, are one key.</summary>
    public OrderedDictionary<string, KeyValueSyntax> ByKey(
        IEnumerable<KeyValueSyntax> pairs,
        Func<string, string> spell
    )
    {
        OrderedDictionary<string, KeyValueSyntax> found = [];
        foreach (KeyValueSyntax pair in pairs)
        {
            if (pair.Key is null || pair.Value is null)
                throw Error(pair, "a key or its value is missing.");
            string key = spell(syntax.Key(pair.Key));
            if (!found.TryAdd(key, pair))
            {
                int firstLine = found[key].Span.Start.Line + 1;
                throw Error(pair, $"'{Names.Clip(key)}' is repeated. It is already on line {firstLine}.");
            }
        }
        return found;
    }

    /// <summary>Hands a key and its value to <paramref name="apply"/>, and gives a refusal its place.</summary>
    public T Apply<T>(KeyValueSyntax pair, string key, Func<string, string, Source, T> apply)
    {
        string value = Value(pair.Value!, key);
        return At(pair, key, () => apply(key, value, syntax.SourceOf(pair)));
    }

    /// <summary>Gives a refusal that has no place that of a key, or of its value if it is about that.</summary>
    public T At<T>(KeyValueSyntax pair, string key, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (ExperimentException problem) when (problem.Place is null)
        {
            bool isAboutValue = problem.IsAboutValue && Names.Comparer.Equals(problem.Setting, key);
            Place place = syntax.Place(isAboutValue ? pair.Value!.Span : pair.Span);
            throw new ExperimentException(place, problem.Cause)
            {
                IsUnknownKey = problem.IsUnknownKey,
                Mends = problem.Mends,
            };
        }
    }

    public string Value(ValueSyntax value, string key)
    {
        if (value is ArraySyntax { Items.ChildrenCount: > 0 } array)
            return string.Join(", ", array.Items.Select(item => SingleValue(item.Value!, key)));
        return SingleValue(value, key);
    }

    /// <summary>In double quotes the \n of results\new is a line break, which nobody wants in a file's name.</summary>
    public string FilePath(ValueSyntax value, string key)
    {
        string file = Value(value, key);
        if (!file.Any(char.IsControl))
            return TypedPaths.Expand(file);
        string typed = (value as StringValueSyntax)?.Token?.Text?.Trim('"', '\'') ?? file;
        string remedy = typed.Any(char.IsControl)
            ? "Take it out."
            : $"In single quotes a backslash means itself: {ScenarioAdvice.PathLine(key, typed)}";
        throw Error(value, $"{key}: the path has a line break or another control character in it. {remedy}");
    }

    public ExperimentException Error(SyntaxNode at, string message) => new(syntax.Place(at.Span), message);

    /// <summary>One in another base that passes 63 bits is taken to be negative, as it always was.</summary>
    private long Whole(IntegerValueSyntax whole)
    {
        if (whole.Token?.Text is ['0', 'x' or 'o' or 'b', ..] digits && whole.Value < 0)
            syntax.Warn(
                whole.Span,
                $"{Names.Clip(digits)} is too large for TOML, and is read as {Numbers.Text(whole.Value)}. "
                    + "Write it in decimal."
            );

        return whole.Value;
    }

    /// <summary>A number stays as typed, unless it is in another base, such as 0x1F.</summary>
    private string InDecimal(IntegerValueSyntax whole) =>
        whole.Token?.Text is string digits && !digits.Any(char.IsLetter) ? digits : Numbers.Text(Whole(whole));

    private string SingleValue(ValueSyntax value, string key) =>
        value switch
        {
            StringValueSyntax word => word.Value ?? "",
            IntegerValueSyntax whole => InDecimal(whole),
            FloatValueSyntax real => real.Token?.Text ?? Numbers.Text(real.Value),
            BooleanValueSyntax flag => flag.Value ? "true" : "false",
            _ => throw Error(
                value,
                $"{key}: it takes a number, a word or range in quotes, or a flat array of one or more of those."
            ),
        };
}
