using System.Globalization;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using Tomlyn.Syntax;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>
/// Reads an entry of [arrays]: a list, a range, a matrix, a file's name, or CSV text on several lines.
/// </summary>
internal sealed partial class ArrayEntries(ScenarioSyntax syntax, ScenarioEntries entries)
{
    /// <param name="hasTwoIndices">Whether a formula reads it with two.</param>
    public NumberArray Read(string name, ValueSyntax value, bool hasTwoIndices)
    {
        if (value is ArraySyntax list)
            return FromList(name, list);
        if (value is not StringValueSyntax { Value: string text })
            throw entries.Error(value, $"{name}: an array is a list such as [0.9, 0.8], or the name of a CSV file.");

        if (text.Trim() is ['[', .., ']'] matrix)
            return FromMatrix(name, matrix);
        if (RangeOfNumbers().IsMatch(text))
            return new(
                name,
                [.. (Setting.OfUser(name) with { ReadsNames = false }).Parse(text).Select(entry => entry.Number)]
            );

        bool isPasted = ScenarioText.PastedTable().IsMatch(((StringValueSyntax)value).Token!.Text!);
        string? path = isPasted ? null : syntax.Beside(entries.FilePath(value, name));
        string about = path is null ? name : $"{name}: '{path}'";
        try
        {
            CsvTable table = new(warning => syntax.Warn(value.Span, $"{about}: {warning}"));
            return table.Read(name, path is null ? text : ReadFile(path), hasTwoIndices);
        }
        catch (ExperimentException problem)
        {
            throw entries.Error(value, $"{about}: {problem.Message}");
        }
    }

    private static string ReadFile(string path)
    {
        if (!Path.Exists(path))
            throw new ExperimentException(
                "there is no such file. A path is relative to the scenario file, and numbers are listed as [0.9, 0.8]."
            );

        byte[] bytes = ScenarioText.ReadBytes(path, Limits.ArrayFileBytes + 1);
        if (bytes.Length > Limits.ArrayFileBytes)
            throw CsvCells.TooMany();

        string text = ScenarioText.Decode(bytes);
        return text.Contains('\0') ? throw new ExperimentException("it is not text. Save it as CSV.") : text;
    }

    /// <summary>As MATLAB or NumPy would take it.</summary>
    private static NumberArray FromMatrix(string name, string text)
    {
        string[][] rows =
        [
            .. from row in text.Split([';', '\n', ']'])
            let cells = row.Split([',', ' ', '\t', '['], StringSplitOptions.RemoveEmptyEntries)
            where cells.Length > 0
            select cells,
        ];
        if (rows.Any(row => row.Length != rows[0].Length))
            throw new ExperimentException($"{name}: every row has as many numbers as the first.");

        return new(
            name,
            [
                .. rows.SelectMany(row => row)
                    .Select(cell => Constant(name, cell) ?? throw new ExperimentException(NoEntry(name))),
            ],
            rows.FirstOrDefault()?.Length ?? 1
        );
    }

    private static double? Constant(string name, string text) =>
        Translator.Constant(new Formula(name, text).Tree) is double number && !double.IsNaN(number) ? number : null;

    private static string NoEntry(string name) =>
        $"{name}: an entry is a number, or a formula of numbers such as \"1/3\".";

    [GeneratedRegex(@"^\s*([-+.\d][-+.\deE]*(\s*:\s*[-+.\deE]+){1,2}|(np\.)?(lin|log)space\(.*\))\s*\z")]
    private static partial Regex RangeOfNumbers();

    private NumberArray FromList(string name, ArraySyntax list)
    {
        ValueSyntax[] items = [.. list.Items.Select(item => item.Value!)];
        if (items is not [ArraySyntax first, ..])
            return new(name, Array.ConvertAll(items, item => Number(name, item)));

        int columns = first.Items.ChildrenCount;
        if (Array.Find(items, row => (row as ArraySyntax)?.Items.ChildrenCount != columns) is ValueSyntax other)
            throw entries.Error(
                other,
                $"{name}: every row is a list of {Numbers.Text(columns)} numbers, as the first is."
            );

        return new(
            name,
            [.. from ArraySyntax row in items from item in row.Items select Number(name, item.Value!)],
            columns
        );
    }

    private double Number(string name, ValueSyntax item) =>
        item switch
        {
            FloatValueSyntax real when !double.IsNaN(real.Value) => real.Value,
            IntegerValueSyntax => double.Parse(
                entries.Value(item, name).Replace("_", ""),
                CultureInfo.InvariantCulture
            ),
            BooleanValueSyntax flag => flag.Value ? 1 : 0,
            StringValueSyntax { Value: string text } when Constant(name, text) is double number => number,
            _ => throw entries.Error(item, NoEntry(name)),
        };
}
