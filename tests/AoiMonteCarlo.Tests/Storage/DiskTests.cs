using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Disks that fail late, links, modes, and folders that take no new file.</summary>
public class DiskTests : Workspace
{
    private const string Small = "run --policy pra --slots 1000 --warmup 100 --format csv";

    [SkippableTheory]
    [InlineData("EDQUOT", "1+")]
    [InlineData("EIO", "2")]
    [InlineData("ENOSPC", "3")]
    [InlineData("EDQUOT", "4")]
    [InlineData("EIO", "5")]
    public void A_failed_sync_at_any_step_fails_the_run_and_keeps_the_journal(string error, string when)
    {
        // The steps are the journal, its folder, the journal's end, the result and its folder.
        Outcome failed = Finish(StartFailing($"fsync,fdatasync:error={error}:when={when}", Small + " --out a.parquet"));
        Assert.True(failed.Code == 1, failed.Errors);
        Assert.Matches("^error: the disk did not take 'a.parquet.*same command again", failed.Errors);
        Assert.Contains("a.parquet.partial", Files);

        Assert.Equal(Aoimc(Small).Output, Aoimc(Small + " --out @a.parquet").Succeeded().Output);
        Assert.Equal(["a.parquet"], Files);
    }

    [SkippableFact]
    public void A_failed_sync_leaves_the_file_that_was_to_be_replaced()
    {
        Aoimc(Small + " --out @a.parquet").Succeeded();
        Write("b.parquet", "my notes");
        Outcome failed = Finish(StartFailing("fsync:error=EDQUOT", "merge a.parquet --out b.parquet --overwrite"));
        Assert.Equal(1, failed.Code);
        Assert.Equal("my notes", File.ReadAllText(In("b.parquet")));
    }

    [SkippableFact]
    public void A_disk_that_cannot_sync_at_all_is_no_failure() =>
        Finish(StartFailing("fsync:error=EINVAL", Small + " --out a.parquet")).Succeeded();

    [SkippableFact]
    public void A_link_is_written_through_and_the_mode_is_kept()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs modes.");
        const UnixFileMode mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupWrite;
        Directory.CreateDirectory(In("scratch/deep"));
        Directory.CreateSymbolicLink(In("near"), "scratch/deep");
        string[] names = ["a.parquet", "raw.parquet", "a.svg"];
        Assert.All(names, name => File.CreateSymbolicLink(In("near/" + name), "../" + name));
        const string command = Small + " --out @near/a.parquet --raw @near/raw.parquet --plot @near/a.svg";

        Aoimc(command).Succeeded();
        foreach (string name in names)
            SetMode(In("scratch/" + name), mode);
        Aoimc(command + " --lambda 0.2 --append").Succeeded();
        Aoimc(command + " --lambda 0.3 --overwrite").Succeeded();

        Assert.All(names, name => Assert.NotNull(new FileInfo(In("near/" + name)).LinkTarget));
        Assert.All(names, name => Assert.Equal(mode, new FileInfo(In("scratch/" + name)).UnixFileMode));
        Assert.Equal("0.3", Aoimc("show @scratch/a.parquet --format csv").Rows[0]["lambda"]);
    }

    [SkippableFact]
    public void Two_names_of_one_file_are_one_file()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs links.");
        File.CreateSymbolicLink(In("link.parquet"), "a.parquet");
        Aoimc(Small + " --out @a.parquet --raw @link.parquet").Refused("name of its own");
        using (FileLock.Take(In("a.parquet"), "out"))
            Aoimc(Small + " --out @link.parquet").Refused("another run");

        File.CreateSymbolicLink(In("loop.parquet"), "loop.parquet");
        Aoimc(Small + " --out @loop.parquet").Refused("loop");
        File.CreateSymbolicLink(In("lost.parquet"), "none/a.parquet");
        Aoimc(Small + " --out @lost.parquet").Refused("does not exist");
    }

    [SkippableFact]
    public void A_pipe_is_not_replaced_by_a_file()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs mkfifo and statx.");
        Finish(Start("mkfifo", ["a.parquet"])).Succeeded();
        Aoimc(Small + " --out @a.parquet --overwrite").Refused("pipe");
    }

    [SkippableFact]
    public void An_unfinished_run_that_format_1_left_beside_a_link_resumes()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs links.");
        File.CreateSymbolicLink(In("link.parquet"), "a.parquet");
        File.Copy(Repository.Data("format-1/unfinished.parquet.partial"), In("link.parquet.partial"));
        Outcome resumed = Aoimc("run --out @link.parquet", Repository.Data("format-1/scenario.toml")).Succeeded();
        Assert.Contains("Resuming with", resumed.Errors, StringComparison.Ordinal);
        Assert.Equal(["a.parquet", "link.parquet"], Files);
    }

    [SkippableFact]
    public void A_finished_run_prints_from_a_read_only_folder_and_any_other_is_refused()
    {
        Skip.IfNot(CanMount(), "It needs the right to mount a folder read-only.");
        string stored = Aoimc(Small + " --out @a.parquet --raw @raw.parquet").Succeeded().Output;
        const string enterReadOnly = "mount --bind -o ro \"$1\" \"$1\" && cd \"$1\"";
        Outcome ReadOnly(string options) => WithOwnMounts($"{enterReadOnly} && exec dotnet \"$0\" {Small} {options}");

        Assert.Equal(stored, ReadOnly("--out a.parquet --raw raw.parquet").Succeeded().Output);
        ReadOnly("--out a.parquet --lambda 0.1 --append").Refused("cannot write");
        ReadOnly("--out b.parquet").Refused("cannot write");
    }

    [Fact]
    public void A_rename_that_windows_refuses_is_tried_again_and_then_explained()
    {
        int attempts = 0;
        void HeldTwice()
        {
            if (++attempts <= 2)
                throw new UnauthorizedAccessException();
        }
        const int sharingViolation = unchecked((int)0x80070020);
        static void AlwaysHeld() => throw new IOException("", sharingViolation);

        OutputFile.RenameOverOpenFile(HeldTwice, "a.parquet", TimeSpan.Zero);
        Assert.Equal(3, attempts);
        var problem = Assert.Throws<IOException>(() =>
            OutputFile.RenameOverOpenFile(AlwaysHeld, "a.parquet", TimeSpan.Zero)
        );
        Assert.Contains("open in a program", problem.Message, StringComparison.Ordinal);
    }

    private static void SetMode(string path, UnixFileMode mode)
    {
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, mode);
    }
}
