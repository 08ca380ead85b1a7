using System.Text.Json;
using AoiMonteCarlo.Text;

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
            Finish();
            Output.WriteLine(string.Join(',', cells.Select(cell => cell is string text ? Quoted(text) : Plain(cell))));
        }

        public override void Finish()
        {
            if (!_started)
                Output.WriteLine(string.Join(',', header.Select(Quoted)));
            _started = true;
        }

        /// <summary>Our own names are plain, but a file that another program rewrote can hold text that a spreadsheet would run.</summary>
        private static string Quoted(string text)
        {
            text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
            return text.AsSpan().ContainsAny(",\"\n\r")
                ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : text;
        }
    }

    private sealed class Json(string[] header, TextWriter output) : RecordWriter(output)
    {
        private readonly string[] _keys = Array.ConvertAll(header, name => Quoted(name) + ":");
        private bool _started;

        public override void Write(object?[] cells)
        {
            Output.Write(_started ? ",\n{" : "[\n{");
            Output.Write(
                string.Join(
                    ',',
                    cells.Select(
                        (cell, i) =>
                            _keys[i]
                            + cell switch
                            {
                                null => "null",
                                string text => Quoted(text),
                                _ => Plain(cell),
                            }
                    )
                )
            );
            Output.Write('}');
            _started = true;
        }

        public override void Finish() => Output.WriteLine(_started ? "\n]" : "[]");

        private static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text)}\"";
    }

    private sealed class Aligned(string[] header, TextWriter output) : RecordWriter(output)
    {
        private const int PageLength = 2000;

        private readonly List<string[]> _page = [];

        public override void Write(object?[] cells)
        {
            _page.Add(Array.ConvertAll(cells, cell => cell is double real ? Numbers.Rounded(real, 7) : Plain(cell)));
            if (_page.Count == PageLength)
                Finish();
        }

        public override void Finish()
        {
            if (_page.Count > 0)
                TextTable.Write(
                    Output,
                    [.. header.Select((name, i) => new TextColumn(name, [.. _page.Select(row => row[i])]))]
                );
            _page.Clear();
        }
    }
}
