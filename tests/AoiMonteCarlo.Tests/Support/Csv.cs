using System.Globalization;

namespace AoiMonteCarlo.Tests.Support;

internal static class Csv
{
    /// <summary>For text with no quoted cells.</summary>
    public static List<Dictionary<string, string>> Read(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',')).ToList();
        Dictionary<string, string> ByColumn(string[] cells) => lines[0].Zip(cells).ToDictionary();
        return [.. lines.Skip(1).Select(ByColumn)];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);
}
