using System.Text;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>A scenario's text as TOML, in which a key may also hold Greek letters without quotes.</summary>
internal sealed partial class ScenarioSyntax
{
    private readonly string _text;
    private readonly string _path;
    private readonly string _masked;

    /// <exception cref="ExperimentException">The text is nested too deeply.</exception>
    public ScenarioSyntax(string text, string path)
    {
        _text = text;
        _path = path;
        // One stand-in for each letter keeps every position true, and Key reads the real letters from there.
        _masked = Piece().Replace(text, piece => piece.Groups["letter"].Success ? "x" : piece.Value);
        try
        {
            Document = SyntaxParser.Parse(_masked, path, validate: false);
        }
        catch (TomlException problem)
        {
            Place place = problem.Span is { } span ? new(path, span.Start.Line + 1, span.Start.Column + 1) : new(path);
            throw new ExperimentException(place, "this is nested too deeply, or is not TOML.");
        }
        catch (ArgumentOutOfRangeException)
        {
            // The parser throws this, and gives no place, for the code of half a surrogate pair.
            throw new ExperimentException(
                $"{path}: a \\u in double quotes is not the code of a letter. "
                    + "In single quotes a backslash means itself."
            );
        }
        FirstError = Document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error);
    }

    public DocumentSyntax Document { get; }

    public DiagnosticMessage? FirstError { get; }

    /// <summary>What was read, and may not be what was meant. Each begins with its place.</summary>
    public List<string> Warnings { get; } = [];

    /// <inheritdoc cref="Source.Trial"/>
    public Func<string, ExperimentException?>? Trial { get; set; }

    /// <summary>
    /// What TOML forbids and earlier releases took, such as a repeated heading. Each begins with its place.
    /// </summary>
    public IEnumerable<string> Laxities() =>
        from message in SyntaxParser.Parse(_masked, _path, validate: true).Diagnostics
        // Two Greek letters have one stand-in.
        where Ascii.IsValid(Line(message.Span.Start.Line).Split('=')[0])
        select $"{Place(message.Span)}: this is read, but is not TOML, so other programs will refuse it: "
            + $"'{Names.Clip(Line(message.Span.Start.Line).Trim())}' repeats a table or a key. Join the two.";

    /// <summary>Commas that part two numbers, and by the spacing were meant to stand within one.</summary>
    public IEnumerable<string> CommasInNumbers() =>
        from line in _text.Split('\n').Index()
        let beforeComment = line.Item.Split('#')[0]
        let bracket = beforeComment.AsSpan().IndexOfAny('(', '[')
        where bracket >= 0
        let pair = CommaInNumber().Match(beforeComment, bracket)
        where pair.Success
        select $"{new Place(_path, line.Index + 1, pair.Index + 1)}: {Names.Clip(pair.Value)} is read as two numbers. "
            + "The decimal mark is a point, and thousands are not grouped.";

    public void Warn(SourceSpan span, string warning) => Warnings.Add($"{Place(span)}: {warning}");

    /// <summary>A path that is relative to the file.</summary>
    public string Beside(string path) => Path.Combine(Path.GetDirectoryName(_path) ?? "", path);

    public string Key(KeySyntax key) => Names.Normalise(KeyAsTyped(key));

    /// <summary>
    /// The kinds of node that a line may belong to: none above the first table, and both if its own cannot be read.
    /// </summary>
    public string[] NodeKindsAt(int line)
    {
        TableSyntaxBase? node = Document.Tables.LastOrDefault(table => table.Span.Start.Line < line);
        if (node is null)
            return [];
        string[] kinds = ["sensor", "data"];
        KeyValueSyntax? given = node.Items.FirstOrDefault(pair => pair.Key is not null && Key(pair.Key) == "kind");
        string typed = (given?.Value as StringValueSyntax)?.Value ?? "";
        return Names.Find(typed, kinds) is string kind ? [kind] : kinds;
    }

    /// <summary>A key's names as typed, whether its dots stand in quotes or not.</summary>
    public string[] KeyParts(KeySyntax key) =>
        [
            .. key
                .DotKeys.Select(part => part.Key)
                .Prepend(key.Key)
                .SelectMany(part => PartAsTyped(part).Split('.', StringSplitOptions.TrimEntries)),
        ];

    public Source SourceOf(KeyValueSyntax pair)
    {
        SourceSpan span = pair.Value!.Span;
        return new(_path, _text, span.Offset..Math.Min(span.Offset + span.Length, _text.Length)) { Trial = Trial };
    }

    /// <summary>Whether a line stands under the heading of a table of formulas.</summary>
    public bool IsAmongFormulas(int line) =>
        Document.Tables.LastOrDefault(table => table.Span.Start.Line < line) is TableSyntax;

    /// <summary>The text with another line in place of one.</summary>
    public string With(int number, string line) =>
        string.Join('\n', _text.Split('\n').Select((old, i) => i == number ? line : old));

    /// <summary>A line of the text, counted from 0.</summary>
    public string Line(int number) => _text.Split('\n').ElementAtOrDefault(number) ?? "";

    public Place Place(SourceSpan span) => new(_path, span.Start.Line + 1, span.Start.Column + 1);

    private string KeyAsTyped(KeySyntax key) =>
        key.DotKeys.ChildrenCount > 0 ? string.Join('.', KeyParts(key)) : PartAsTyped(key.Key);

    private string PartAsTyped(BareKeyOrStringValueSyntax? part) =>
        part switch
        {
            StringValueSyntax quoted => quoted.Value ?? "",
            BareKeySyntax { Key: { Text: string masked } token } => Unmasked(token, masked),
            _ => "",
        };

    private string Unmasked(SyntaxToken token, string masked) => _text.Substring(token.Span.Offset, masked.Length);

    /// <summary>A comma before a leading zero, or one with no space in a list whose other commas have one.</summary>
    [GeneratedRegex(@"(?<![\w.])\d+,0\d+|(?<=, )-?\d+,\d+(?=, |[)\]])|(?<=[(\[])-?\d+,\d+(?=, )")]
    private static partial Regex CommaInNumber();

    /// <summary>A string, a comment, or a letter beyond ASCII that stands in neither.</summary>
    [GeneratedRegex(
        """
            "{3}(?s:.*?)"{3}|'{3}(?s:.*?)'{3}|"(?>[^"\\\n]+|\\.)*"?|'[^'\n]*'?|\#.*|(?<letter>[\p{L}-[a-zA-Z]])
            """
    )]
    private static partial Regex Piece();
}
