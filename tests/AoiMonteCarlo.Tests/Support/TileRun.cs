using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>One tile's run from any start, either in the lanes that it chooses or in wide lanes only.</summary>
internal sealed record TileRun(Sample Totals, int[][] Histograms, int NarrowBlocks, int WideBlocks)
{
    public const int Seed = 7;

    public static PointPlan PlanOf(Experiment experiment) =>
        new Planner(SolverThreads.Alone(default)).Plan(new Grid(experiment.Scenario, Mode.Run)[0]);

    public static TileRun Of(PointPlan plan, NodeStart[] start, int slots, bool mayBeNarrow, bool measuresAll = true)
    {
        using DrawBuffer draws = new(plan.BlockLength);
        Tile tile = plan.CreateTile(draws, new(start), sumsForControls: measuresAll);
        tile.BeginMeasuring(histograms: measuresAll);
        draws.Seed(new(Seed), firstReplica: 1, Phase.Measure);
        List<bool> areNarrow = [];
        for (int done = 0; done < slots; done += plan.BlockLength)
        {
            int length = Math.Min(plan.BlockLength, slots - done);
            if (mayBeNarrow)
                tile.ChooseWidth(length);
            draws.Serve([new(..draws.Claims, tile.IsNarrow)]);
            draws.Fill(length);
            tile.Advance(length);
            areNarrow.Add(tile.IsNarrow);
        }

        Sample totals = new(DrawBuffer.Lanes, plan.Layout);
        tile.CopyTotals(totals.Totals, totals.Replicas, 0);
        var histograms = tile.Histograms?.SelectMany(lanes => lanes).Select(lane => lane.Counts.TrimEnd(0).ToArray());
        return new(totals, [.. histograms ?? []], areNarrow.Count(each => each), areNarrow.Count(each => !each));
    }

    /// <returns>The run that chose its lanes.</returns>
    public static TileRun AssertBothWidthsAgree(PointPlan plan, NodeStart[] start, int slots, bool measuresAll = true)
    {
        TileRun wide = Of(plan, start, slots, mayBeNarrow: false, measuresAll);
        TileRun chosen = Of(plan, start, slots, mayBeNarrow: true, measuresAll);
        Assert.Equal(wide.Totals.Totals, chosen.Totals.Totals);
        Assert.Equal(wide.Histograms.Length, chosen.Histograms.Length);
        Assert.All(wide.Histograms.Zip(chosen.Histograms), lane => Assert.True(lane.First.SequenceEqual(lane.Second)));
        return chosen;
    }
}
