using System.Diagnostics;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Two runs with one --out, on a file system whose locks are missing or hold on one machine only.</summary>
public class LockTests : Workspace
{
    private const string Endless = "run --policy pra --slots 2e9 --warmup 0 --threads 1 --out a.parquet";
    private const string Brief = "run --policy pra --slots 100 --warmup 0 --overwrite --out ";

    private static readonly TimeSpan Hung = TimeSpan.FromMinutes(1);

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

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_owner_on_another_machine_counts_until_its_heartbeat_stops(bool hasSystemLock)
    {
        Skip.If(OperatingSystem.IsWindows(), "Its locks always work.");
        Write("a.parquet.lock", new LockOwner("node17", 42, hasSystemLock).ToString());
        Aoimc(Brief + "@a.parquet").Refused("another run", "42 on node17", "a.parquet.lock", "100 seconds");

        File.SetLastWriteTimeUtc(In("a.parquet.lock"), DateTime.UtcNow.AddMinutes(-2));
        Aoimc(Brief + "@a.parquet").Succeeded();
    }

    [SkippableFact]
    [Trait("Category", "Long")]
    public void An_owner_renews_its_lock()
    {
        Skip.If(OperatingSystem.IsWindows(), "Its locks always work.");
        using FileLock claim = FileLock.Take(In("a.parquet"), "out");
        Finish(Start("touch", ["-t", "200001010000", "a.parquet.lock"])).Succeeded();
        bool IsRenewed() => File.GetLastWriteTimeUtc(In("a.parquet.lock")).Year > 2000;
        Assert.True(SpinWait.SpinUntil(IsRenewed, Hung));
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_writer_that_was_replaced_neither_publishes_nor_removes_its_successors_file(bool commits)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs statx.");
        OutputFile first = new(In("a.txt"));
        using OutputFile second = new(In("a.txt"));
        if (commits)
            Assert.Contains("another run", Assert.Throws<IOException>(first.Commit).Message);
        first.Dispose();
        Assert.Equal(["a.txt.writing"], Files);

        second.Stream.Write("second"u8);
        second.Commit();
        Assert.Equal("second", File.ReadAllText(In("a.txt")));
    }

    [Fact]
    public void An_owner_on_this_machine_that_had_the_systems_lock_and_lost_it_has_ended()
    {
        Write("a.parquet.lock", LockOwner.ThisProcess(hasSystemLock: true).ToString());
        Aoimc(Brief + "@a.parquet").Succeeded();
        Assert.Equal(["a.parquet"], Files);
    }

    [SkippableFact]
    public void An_owner_that_was_replaced_leaves_its_successors_lock()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs statx.");
        string successor = new LockOwner("node17", 42, HasSystemLock: true).ToString();
        using (FileLock.Take(In("a.parquet"), "out"))
            Finish(Start("sh", ["-c", "printf %s \"$0\" > a.parquet.lock", successor])).Succeeded();
        Assert.Equal(successor, File.ReadAllText(In("a.parquet.lock")));

        using (FileLock.Take(In("b.parquet"), "out"))
        {
            File.Delete(In("b.parquet.lock"));
            Write("b.parquet.lock", successor);
        }
        Assert.Equal(successor, File.ReadAllText(In("b.parquet.lock")));
    }
}
