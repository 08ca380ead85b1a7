using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>A file of several row groups, which are encoded on several threads.</summary>
public sealed class RowGroupTests : Workspace
{
    // With 213 rows each, these 400 points make four groups.
    private const string Run =
        "run --policy pra --delta 0.05:0.05:1 --slots 200 --replicas 4 --warmup 0 --age-thresholds 1:200 --quiet";

    private const string Loads = "--lambda 0.045:0.045:0.9";

    [Fact]
    public void The_bytes_do_not_depend_on_the_threads_and_another_reader_gets_every_row()
    {
        Aoimc($"{Run} {Loads} --threads 1 --out @one.parquet").Succeeded();
        Aoimc($"{Run} {Loads} --threads 32 --out @many.parquet").Succeeded();

        Assert.Equal(File.ReadAllBytes(In("one.parquet")), File.ReadAllBytes(In("many.parquet")));
        Assert.Equal(4, Groups("many.parquet"));
        Assert.Equal(Means(ResultFile.Load(In("many.parquet"))), MeansByDuck("many.parquet"));
    }

    [Theory]
    [InlineData("--lambda 0.91,0.92", false)]
    [InlineData("--lambda delta/3", true)]
    public void An_append_gives_the_file_that_writing_every_row_anew_would(string added, bool addsColumn)
    {
        Aoimc($"{Run} {Loads} --out @a.parquet").Succeeded();
        ResultTable before = ResultFile.Load(In("a.parquet"));
        Aoimc($"{Run} {added} --out @a.parquet --append").Succeeded();
        ResultTable after = ResultFile.Load(In("a.parquet"));
        ResultFile.Save(after, In("anew.parquet"));

        Assert.Equal(addsColumn, after.Columns.All.Count > before.Columns.All.Count);
        Assert.Equal(Means(before), Means(after).Take(before.Count));
        Assert.Equal(Means(after), MeansByDuck("a.parquet"));
        Assert.Equal(File.ReadAllBytes(In("anew.parquet")), File.ReadAllBytes(In("a.parquet")));
    }

    [Fact]
    public void Points_that_are_only_skimmed_draw_the_warnings_of_points_that_are_read()
    {
        const string run = "run --policy pra --slots 200 --replicas 4 --warmup 0 --age-thresholds 1:100 --quiet";
        const string grid = "--lambda 0.03:0.03:0.99 --delta 0.025:0.025:1 --q1 0.9+0*delta --out @a.parquet";

        // The first two are shown from the journal, and the others from the file. Choosing metrics reads every point.
        Outcome[] outcomes =
        [
            .. from options in new[] { "--overwrite", "" }
            from metrics in new[] { "", "--metric aoi" }
            select Aoimc($"{run} {grid} {options} {metrics}").Succeeded(),
        ];

        Assert.All(outcomes, outcome => Assert.StartsWith("... and 1120 more points", outcome.OutputLines()[^1]));
        Assert.All(outcomes, outcome => Assert.Contains("more points are unstable", outcome.Errors));
        Assert.Equal(outcomes[1].Errors, outcomes[0].Errors);
        Assert.Equal(outcomes[3].Errors, outcomes[2].Errors);
    }

    private static IEnumerable<double?> Means(ResultTable rows) => rows.Select(row => row.Mean);

    private IEnumerable<double?> MeansByDuck(string file) =>
        Duck.Query($"SELECT mean FROM '{In(file)}'").Select(row => row[0] as double?);

    private long Groups(string file) =>
        (long)Duck.Query($"SELECT num_row_groups FROM parquet_file_metadata('{In(file)}')")[0][0];
}
