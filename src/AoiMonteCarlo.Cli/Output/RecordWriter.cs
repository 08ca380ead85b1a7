using System.Text.Json;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Cli.Output;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
}

/// <summary>Writes records of text, numbers and nulls as they come, with every digit.</summary>
internal abstract class RecordWriter(TextWriter output)
{
    protected TextWriter Output => output;

    public static RecordWriter Create(OutputFormat format, string[] header, TextWriter output) =>
        format switch
        {
            OutputFormat.Csv => new Csv(header, output),
            OutputFormat.Json => new Json(header, output),
            _ => new Aligned(header, output),
        };

    public abstract void Write(object?[] cells);

    public abstract void Finish();

    private static string Plain(object? cell) =>
        cell switch
        {
            double real => Numbers.Text(real),
            long whole => Numbers.Text(whole),
            _ => (string?)cell ?? "",
        };

    private sealed class Csv(string[] header, TextWriter output) : RecordWriter(output)
    {
        private bool _started;

        public override void Write(object?[] cells)
        {
            WriteHeaderOnce();
            Output.WriteLine(string.Join(',', cells.Select(Field)));
        }

        public override void Finish() => WriteHeaderOnce();

        private static string Field(object? cell) => cell is string text ? Quoted(text) : Plain(cell);

        private static string Quoted(string text)
        {
            // A formula, or a file that another program rewrote, can hold text that a spreadsheet runs.
            if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
                text = "'" + text;
            text = ControlCharacters.EscapeWithinLines(text);
            if (!text.AsSpan().ContainsAny(",\"\n\r"))
                return text;
            string escaped = text.Replace("\"", "\"\"", StringComparison.Ordinal);
            return $"\"{escaped}\"";
        }

        private void WriteHeaderOnce()
        {
            if (!_started)
                Output.WriteLine(string.Join(',', header.Select(Quoted)));
            _started = true;
        }
    }

    private sealed class Json(string[] header, TextWriter output) : RecordWriter(output)
    {
        private readonly string[] _keys = Array.ConvertAll(header, name => Quoted(name) + ":");
        private bool _started;

        public override void Write(object?[] cells)
        {
            IEnumerable<string> members = cells.Select((cell, i) => _keys[i] + Literal(cell));
            Output.Write(_started ? ",\n{" : "[\n{");
            Output.Write(string.Join(',', members));
            Output.Write('}');
            _started = true;
        }

        public override void Finish() => Output.WriteLine(_started ? "\n]" : "[]");

        private static string Literal(object? cell) =>
            cell switch
            {
                null => "null",
                string text => Quoted(text),
                _ => Plain(cell),
            };

        private static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text)}\"";
    }

    private sealed class Aligned(string[] header, TextWriter output) : RecordWriter(output)
    {
        private readonly List<string[]> _page = [];

        public override void Write(object?[] cells)
        {
            _page.Add(Array.ConvertAll(cells, Rounded));
            if (_page.Count == TextTable.PageLength)
                WritePage();
        }

        public override void Finish() => WritePage();

        private static string Rounded(object? cell) =>
            cell is double real ? Numbers.Rounded(real, Digits.WithoutInterval) : Plain(cell);

        private void WritePage()
        {
            if (_page.Count > 0)
                TextTable.Write(Output, [.. header.Select(ColumnOfPage)]);
            _page.Clear();
        }

        private TextColumn ColumnOfPage(string name, int i) => new(name, [.. _page.Select(row => row[i])]);
    }
}
