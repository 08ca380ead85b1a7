namespace AoiMonteCarlo.Tests.Commands;

/// <summary>Streams and folders that the process is given, and that cannot be written.</summary>
public class SurroundingsTests : Workspace
{
    private const string Warns = "run --policy pra --replicas 1 --slots 100 --warmup 0 --format csv";

    [SkippableTheory]
    [InlineData("2>/dev/full")]
    [InlineData("2>&-")]
    public void Bad_input_keeps_its_exit_code_with_no_log(string redirection) =>
        Assert.Equal(2, InShell($"aoimc run --lambda 2 {redirection}").Code);

    [SkippableFact]
    public void A_run_that_warns_loses_nothing_with_no_log()
    {
        Outcome unlogged = InShell($"aoimc {Warns} --strict --out a.parquet 2>/dev/full");
        Assert.Equal((3, Aoimc(Warns).Output), (unlogged.Code, unlogged.Output));
        Assert.Equal(["a.parquet"], Files);
    }

    [SkippableFact]
    public void Output_that_cannot_be_written_is_named()
    {
        Outcome failed = InShell("aoimc --version >/dev/full");
        Assert.Equal(1, failed.Code);
        Assert.StartsWith("error: cannot write to standard output: No space", failed.Errors);
    }
}
