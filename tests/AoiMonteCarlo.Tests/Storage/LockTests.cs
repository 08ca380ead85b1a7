using System.Diagnostics;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Two runs with one --out, on a file system that has no locks.</summary>
public class LockTests : Workspace
{
    private const string Endless = "run --policy pra --slots 2e9 --warmup 0 --threads 1 --out a.parquet";
    private const string Brief = "run --policy pra --slots 100 --warmup 0 --overwrite --out ";

    [SkippableTheory]
    [InlineData("ENOSYS")]
    [InlineData("ENOLCK")]
    [InlineData("EOPNOTSUPP")]
    public void A_second_run_is_refused_and_a_killed_one_blocks_nothing(string error)
    {
        string noLocks = "flock:error=" + error;
        using Process traced = StartFailing(noLocks, Endless);
        while (!File.Exists(In("a.parquet.partial")))
            Assert.False(traced.WaitForExit(50));
        string owner = Finish(Start("cat", ["a.parquet.lock"])).Output;
        using Process first = Process.GetProcessById(LockOwner.Parse(owner).ProcessId);
        try
        {
            Finish(StartFailing(noLocks, Brief + "a.parquet")).Refused("another run");
            Aoimc(Brief + "@a.parquet").Refused("another run");
        }
        finally
        {
            first.Kill();
            traced.WaitForExit();
        }

        Finish(StartFailing(noLocks, Brief + "a.parquet")).Succeeded();
        Assert.Equal(["a.parquet"], Files);
    }

    [SkippableFact]
    public void An_owner_on_another_machine_counts_until_its_heartbeat_stops()
    {
        Skip.If(OperatingSystem.IsWindows(), "Its locks always work.");
        Write("a.parquet.lock", new LockOwner("node17", 42, HasSystemLock: false).ToString());
        Aoimc(Brief + "@a.parquet").Refused("another run", "42 on node17", "a.parquet.lock");

        File.SetLastWriteTimeUtc(In("a.parquet.lock"), DateTime.UtcNow.AddMinutes(-2));
        Aoimc(Brief + "@a.parquet").Succeeded();
    }

    [Fact]
    public void An_owner_that_had_the_systems_lock_and_lost_it_has_ended()
    {
        Write("a.parquet.lock", new LockOwner("node17", 42, HasSystemLock: true).ToString());
        Aoimc(Brief + "@a.parquet").Succeeded();
        Assert.Equal(["a.parquet"], Files);
    }
}
