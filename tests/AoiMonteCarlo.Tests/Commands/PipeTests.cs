using System.Diagnostics;

namespace AoiMonteCarlo.Tests.Commands;

/// <summary>A reader that goes away, as head does.</summary>
public class PipeTests : Workspace
{
    // Far longer than stopping takes, and far shorter than the work would.
    private static readonly TimeSpan Hung = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData("trace --replica 1 --slots 1e9", 2)]
    [InlineData("trace --slots 1e9 --warmup auto --format json", 2)]
    [InlineData("run --slots 2e9 --warmup 0 --replicas 1000", 0)]
    public void Work_that_is_only_for_the_reader_stops_quietly(string command, int lines) =>
        Assert.Equal((0, ""), Head(command, lines));

    [Fact]
    public void Files_and_the_exit_code_are_as_if_all_had_been_read()
    {
        const string grid = "run --policy pra --lambda 0.01:0.01:0.99 --slots 1000 --warmup 0 --format csv --quiet";
        Assert.Equal(3, Head(grid + " --out a.parquet --raw raw.parquet --plot a.svg --strict", lines: 0).Code);
        Assert.Equal(["a.parquet", "a.svg", "raw.parquet"], Files);
        Assert.Equal(Aoimc(grid).Output, Aoimc("show @a.parquet --format csv").Output);

        Assert.Equal((0, ""), Head("show a.parquet --format json", lines: 1));
        Assert.Equal(3, Head("show a.parquet --format json --strict", lines: 1).Code);
    }

    private (int Code, string Errors) Head(string command, int lines)
    {
        using Process process = Start(command);
        var errors = process.StandardError.ReadToEndAsync();
        for (int line = 0; line < lines; line++)
            Assert.NotNull(process.StandardOutput.ReadLine());
        process.StandardOutput.Close();
        if (!process.WaitForExit(Hung))
            process.Kill();
        process.WaitForExit();
        return (process.ExitCode, errors.Result);
    }
}
