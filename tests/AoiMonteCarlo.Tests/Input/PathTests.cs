namespace AoiMonteCarlo.Tests.Input;

/// <summary>Paths that no shell has expanded.</summary>
public class PathTests : Workspace
{
    private const string Grid = "run --policy pra --lambda 0.1,0.2 --slots 100 --warmup 0";

    [SkippableFact]
    public void A_tilde_is_the_home_folder_in_every_path()
    {
        Skip.If(OperatingSystem.IsWindows(), "There the home folder does not follow HOME.");
        Directory.CreateDirectory(In("home"));
        Write(
            "home/s.toml",
            "policy = 'pra'\nslots = 100\nout = '~/a.parquet'\nraw = \"~/raw.parquet\"\nplot = '~/a.png'\n"
        );
        string font = Path.Combine(Repository.Root, "src/AoiMonteCarlo.Plots/Lettering/LiberationSans-Regular.ttf");
        File.Copy(font, In("home/f.ttf"));

        void RunAtHome(string command) => Finish(Start(command, ("HOME", In("home")))).Succeeded();
        RunAtHome("run ~/s.toml");
        RunAtHome("merge ~/a.parquet --out=~/m.parquet");
        RunAtHome("plot ~/m*.parquet --font=~/f.ttf --out ~/m.svg");

        string[] written = ["a.parquet", "raw.parquet", "a.png", "m.parquet", "m.svg"];
        Assert.All(written, name => Assert.True(File.Exists(In("home/" + name)), name));
    }

    [Fact]
    public void Merge_and_plot_expand_wildcards_themselves()
    {
        foreach (int shard in new[] { 1, 2 })
        {
            Directory.CreateDirectory(In(Invariant($"run{shard}")));
            Aoimc(Invariant($"{Grid} --shard {shard}/2 --out @run{shard}/part{shard}.parquet")).Succeeded();
        }
        Write("run1/part1.parquet.bak", "");

        Aoimc("merge @run?/part*.parquet --out @m.parquet").Succeeded();
        Assert.Equal(Aoimc(Grid + " --format csv").Output, Aoimc("show @m.parquet --format csv").Output);
        Aoimc("plot @m*.parquet").Succeeded();
        Assert.Contains("m.png", Files);
        Aoimc("merge @none*.parquet --out @n.parquet").Refused("none*.parquet", "no such file");
    }
}
