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
        Assert.Equal(Means(AoiMonteCarlo.Storage.ResultFile.Load(In("many.parquet"))), MeansByDuck("many.parquet"));
    }

    private static IEnumerable<double?> Means(ResultTable rows) => rows.Select(row => row.Mean);

    private IEnumerable<double?> MeansByDuck(string file) =>
        Duck.Query($"SELECT mean FROM '{In(file)}'").Select(row => row[0] as double?);

    private long Groups(string file) =>
        (long)Duck.Query($"SELECT num_row_groups FROM parquet_file_metadata('{In(file)}')")[0][0];
}
