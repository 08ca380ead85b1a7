namespace AoiMonteCarlo.Tests.Commands;

/// <summary>Large input under a limit on the heap either runs or is refused before any work.</summary>
public class MemoryTests : Workspace
{
    private const string Brief = "--slots 10 --warmup 0 --quiet";

    public MemoryTests() => Write("many.toml", "policy = 'pra'\n[[node]]\nname = 's'\nkind = 'sensor'\ncount = 1024\n");

    [Theory]
    [InlineData(4096, "--policy pra --replicas 3e6 --age-thresholds 1:1:1000", "replicas: ", "limit of")]
    [InlineData(4096, "--replicas 1e7", "replicas: ", "MB of memory")]
    [InlineData(1024, "many.toml --replicas 36000", "replicas: ", "MB of memory")]
    [InlineData(512, "many.toml --age-thresholds 1:1000", "1024 nodes", "thresholds")]
    [InlineData(256, "--seed 1:3e6", "9000000 points", "shards")]
    [InlineData(512, "--policy pra --replicas 5e5 --raw raw.parquet", "replicas: ", "MB of memory")]
    public void What_cannot_fit_is_refused_by_its_cause(int megabytes, string options, params string[] words)
    {
        Limited(megabytes, $"run {options} {Brief} --out a.parquet").Refused(words);
        Assert.Equal(["many.toml"], Files);
    }

    [Theory]
    [Trait("Category", "Long")]
    [InlineData(256, "--replicas 2.5e5 --lambda 0.1,0.2 --threads 8")]
    [InlineData(256, "--policy pra --replicas 500 --lambda 0.01:0.01:0.64 --age-thresholds 1:1000")]
    [InlineData(120, "--policy pra --replicas 500 --lambda 0.01:0.01:0.64 --age-thresholds 1:1000")]
    [InlineData(256, "many.toml --replicas 1000 --seed 1:4 --threads 4")]
    [InlineData(128, "--policy pra --replicas 1.5e5")]
    [InlineData(256, "many.toml --age-thresholds 1:100 --replicas 2 --format csv")]
    [InlineData(128, "--seed 1:1:1e7 --policy pra --dry-run")]
    [InlineData(128, "--v linspace(1,2,5e6),3:1:5e6 --policy dpp-paoi --dry-run")]
    [InlineData(128, "--age-thresholds 1:1000 --queue-thresholds 1:1000 --dry-run")]
    public void What_fits_one_point_at_a_time_runs(int megabytes, string options) =>
        Assert.NotEmpty(Limited(megabytes, $"run {options} {Brief}").Succeeded().Output);

    [Fact]
    public void Histograms_that_outgrow_the_memory_are_named()
    {
        Write("jammed.toml", "policy = 'pra'\n[[node]]\nname = 's'\nkind = 'sensor'\ncount = 1024\nq = 0.5\n");
        Outcome failed = Limited(128, "run jammed.toml --quantiles 0.5 --replicas 2 --slots 4e4 --warmup 0");
        Assert.Equal(1, failed.Code);
        Assert.Matches("^error: quantiles: .* MB .*thresholds", failed.Errors);
    }

    [Fact]
    public void A_file_opens_where_its_run_would_not_fit()
    {
        const string run = $"run --policy pra --replicas 4e5 {Brief} --format csv";
        Outcome stored = Aoimc(run + " --out @a.parquet").Succeeded();
        Outcome reopened = Limited(128, run + " --out a.parquet").Succeeded();
        Assert.Equal(stored.Output, reopened.Output);
    }

    [SkippableTheory]
    [InlineData("-v", "2048 MB under ulimit -v")]
    [InlineData("-d", "3072 MB under ulimit -d")]
    public void The_guard_sees_a_limit_of_the_shell(string kind, string limit) =>
        InShell($"ulimit {kind} 4000000; aoimc run --replicas 1e7 {Brief}").Refused("replicas: ", limit);

    [SkippableFact]
    public void A_small_run_fits_under_limits_that_the_runtime_would_waste()
    {
        const string run = $"run --policy pra {Brief} --format csv";
        Outcome limited = InShell($"ulimit -v 2000000 -f 10000; TMPDIR=$PWD aoimc {run} --out 'a λ.parquet'");
        Assert.Equal(Aoimc(run).Output, limited.Succeeded().Output);
        Assert.Equal(["a λ.parquet", "many.toml"], Files);
    }

    [SkippableFact]
    public void The_tool_starts_where_a_container_limits_the_heap_and_ulimit_the_addresses() =>
        InShell("ulimit -v 2000000; DOTNET_GCTotalPhysicalMemory=0x80000000 aoimc --version").Succeeded();

    [SkippableFact]
    [Trait("Category", "Long")]
    public void The_stacks_of_many_cores_fit_a_limit_on_addresses()
    {
        const string run = "run --lambda 0.001:0.001:0.5 --slots 1e5 --quiet";
        Assert.NotEmpty(InShell($"ulimit -v 2000000; DOTNET_PROCESSOR_COUNT=64 aoimc {run}").Succeeded().Output);
    }

    private Outcome Limited(int megabytes, string command)
    {
        string bytesInHex = Invariant($"{(long)megabytes << 20:x}");
        return Finish(Start(command, ("DOTNET_GCHeapHardLimit", bytesInHex)));
    }
}
