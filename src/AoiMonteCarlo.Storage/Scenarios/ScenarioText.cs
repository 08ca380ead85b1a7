using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>Reads a scenario file's bytes as the editors that people use would have saved them.</summary>
internal static partial class ScenarioText
{
    // The code page of Western Windows, which is the likeliest for a file that is not Unicode.
    private const int WindowsLatin = 1252;

    public static string Read(string path)
    {
        byte[] bytes = Start(path, Limits.ScenarioBytes + 1);
        if (bytes.AsSpan().StartsWith("PAR1"u8))
            throw new ExperimentException(
                $"'{path}' is a Parquet file, not a scenario. "
                    + "aoimc show prints it, and with --scenario gives the scenario that made it."
            );

        string text = Decode(bytes);
        if (bytes.Length <= Limits.ScenarioBytes)
            return text;
        if (PastedTable().IsMatch(text))
        {
            text = Decode(Start(path, Limits.ArrayFileBytes + Limits.ScenarioBytes));
            if (text.Length - PastedTable().Matches(text).Sum(table => table.Length) <= Limits.ScenarioBytes)
                return text;
        }

        throw new ExperimentException(
            $"'{path}' is larger than the limit of 1 MiB for a scenario file. "
                + "Ranges keep a file short, and a long array belongs in a CSV file."
        );

        static byte[] Start(string path, int most)
        {
            try
            {
                return ReadBytes(path, most);
            }
            catch (ExperimentException problem)
            {
                throw new ExperimentException($"cannot read the scenario file '{path}': {problem.Message}");
            }
        }
    }

    /// <summary>Up to so many of a file's first bytes.</summary>
    /// <exception cref="ExperimentException">It cannot be read. The message is only the cause.</exception>
    public static byte[] ReadBytes(string path, int most)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            // A pipe or a device tells no length.
            byte[] bytes = new byte[stream.CanSeek && stream.Length > 0 ? Math.Min(stream.Length, most) : most];
            return bytes[..stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new ExperimentException(Cause(path, problem));
        }
    }

    /// <summary>A string on several lines, as far as the text goes.</summary>
    [GeneratedRegex("'''[^'\\n]*\\n[^']*|\"\"\"[^\"\\n]*\\n[^\"]*")]
    public static partial Regex PastedTable();

    public static string Decode(byte[] bytes)
    {
        // A byte order mark tells the encoding. Without one, so does the zero half of a first letter in UTF-16.
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WindowsLatin)!,
        };

        // Text pasted from a paper or a word processor brings these. Each is one character, so columns stay true.
        return new StringBuilder(encoding.GetString(bytes).TrimStart('\uFEFF'))
            .Replace("\r\n", "\n")
            .Replace('\r', '\n')
            .Replace('\u00A0', ' ')
            .Replace('\u2212', '-')
            .Replace('\u201C', '"')
            .Replace('\u201D', '"')
            .ToString();
    }

    private static string Cause(string path, Exception problem)
    {
        if (Directory.Exists(path))
            return "it is a folder.";
        return File.Exists(path) ? problem.Message : "there is no such file.";
    }
}
