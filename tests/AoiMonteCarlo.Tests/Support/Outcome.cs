namespace AoiMonteCarlo.Tests.Support;

/// <summary>How a command ended, and what it printed.</summary>
public sealed record Outcome(int Code, string Output, string Errors)
{
    /// <summary>
    /// One line. Only a formula has more: itself, a mark under the place, and maybe a line that works.
    /// </summary>
    public const string OneMessage = @"[^\n]+(\n    [^\n]+\n +\^+(\n  Write: [^\n]+)?)?\z";

    public List<Dictionary<string, string>> Rows => Csv.Read(Succeeded().Output);

    public string[] OutputLines() => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public string[] ErrorLines() => Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public Outcome Succeeded()
    {
        Assert.True(Code == 0, Invariant($"exit code {Code}: {Errors}{Output}"));
        return this;
    }

    /// <summary>Bad input gives one line that has every one of these words, and nothing else.</summary>
    public void Refused(params string[] words)
    {
        Assert.True(Code == 2, Invariant($"exit code {Code}: {Errors}"));
        Assert.Equal("", Output);
        string line = Assert.Single(ErrorLines());
        Assert.StartsWith("error: ", line, StringComparison.Ordinal);
        Assert.All(words, word => Assert.Contains(word, Errors, StringComparison.Ordinal));
    }
}
