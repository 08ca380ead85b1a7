namespace AoiMonteCarlo.Tests.Commands;

/// <summary>Streams and folders that the process is given, and that cannot be written.</summary>
public class SurroundingsTests : Workspace
{
    private const string Warns = "run --policy pra --replicas 1 --slots 100 --warmup 0 --format csv";
    private const string Many = "run --policy pra --seed 1:600 --replicas 2 --slots 10 --warmup 0";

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

    [SkippableFact]
    public void A_missing_temporary_folder_is_named()
    {
        Outcome failed = InShell($"TMPDIR=$PWD/missing aoimc {Many}");
        Assert.Equal(1, failed.Code);
        Assert.Matches("^error: .*temporary file in '.*missing/': there is no such folder. Set TMPDIR", failed.Errors);
    }

    [SkippableFact]
    public void A_full_temporary_folder_is_named()
    {
        Skip.IfNot(CanMount(), "It needs the right to mount a small disk.");
        Directory.CreateDirectory(In("disk"));
        string script = $"mount -t tmpfs -o size=4k tmpfs disk && TMPDIR=$1/disk exec dotnet \"$0\" {Many}";
        Outcome failed = WithOwnMounts(script);
        Assert.Equal(1, failed.Code);
        Assert.Matches("^error: .*temporary file in '.*disk/': its disk is full. Set TMPDIR", failed.Errors);
    }
}
