using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Sweeps;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>A sweep does its bookkeeping once.</summary>
public sealed class SweepWorkTests : Workspace
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    public void A_new_sweep_makes_each_point_once(int shard, int shards)
    {
        CountingPolicy policy = new();
        Scenario scenario = Support
            .Experiments.Point("lambda 0.01:0.01:0.4 slots 100 warmup 0")
            .Scenario.WithPolicy(policy);
        Grid grid = new(scenario, Mode.Run);
        int whileChecking = policy.Points;

        List<object> shown = [];
        using Sweep sweep = new(grid, new(shard, shards), new(In("out.parquet")));
        sweep.Run(
            progress: null,
            parts => shown.AddRange(ResultPart.PointsOf(parts).Select(point => point[0]["lambda"])),
            CancellationToken.None
        );

        var lambdas = new Shard(shard, shards).Indices(40).Select(index => (index + 1) / 100.0);
        Assert.Equal(lambdas.Cast<object>(), shown);
        Assert.Equal(shown.Count, policy.Points - whileChecking);
    }

    [Fact]
    public void An_unfinished_run_is_scanned_when_it_is_opened_and_never_again()
    {
        string journal = In("run.parquet.partial");
        byte[] sample = File.ReadAllBytes(Repository.Data("format-2/unfinished.parquet.partial"));
        File.WriteAllBytes(journal, sample);
        ResultSource source = ResultFile.Open(journal);
        string[] before = source.Points.SelectMany(point => point).Cells();

        // No scan gets past a first line like this one.
        File.WriteAllBytes(journal, [(byte)'?', .. sample[1..]]);

        Assert.NotEmpty(before);
        Assert.Equal(before, source.Points.SelectMany(point => point).Cells());
    }

    [Fact]
    public void A_journal_that_is_replaced_under_a_reader_gives_an_error_and_no_wrong_rows()
    {
        string journal = In("run.parquet.partial");
        byte[] sample = File.ReadAllBytes(Repository.Data("format-2/unfinished.parquet.partial"));
        File.WriteAllBytes(journal, sample);
        ResultSource source = ResultFile.Open(journal);

        File.WriteAllBytes(journal, sample[1..]);

        var problem = Assert.Throws<IOException>(() => source.Points.ToList());
        Assert.Contains("was replaced", problem.Message);
    }

    [Fact]
    public void Catching_up_on_a_resumed_journal_stops_when_asked()
    {
        string path = In("run.parquet");
        File.Copy(Repository.Data("format-2/unfinished.parquet.partial"), Journal.PathFor(path));
        using Journal journal = Journal.Open(Journal.PathFor(path), forWriting: false);
        DuePoints due = new(
            journal.Manifest,
            finishedGrids: 0,
            journal,
            withReplicaValues: false,
            CancellationToken.None
        );
        using SweepFiles files = new(
            new(path),
            journal.Manifest,
            finished: null,
            due,
            journal,
            new CancellationToken(canceled: true)
        );

        Assert.Throws<OperationCanceledException>(() => files.CatchUp());
    }

    private sealed class CountingPolicy() : PolicyDefinition("counting"), IForTwoNodes
    {
        private static readonly Policy Silent = Policy.FromTwoNodeRule("silent", _ => _ => default);

        private int _points;

        public int Points => _points;

        public override void Describe(IPoint point) => Interlocked.Increment(ref _points);

        public TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation) =>
            ((IForTwoNodes)Silent.Definition).Schedule(point, cancellation);
    }
}
