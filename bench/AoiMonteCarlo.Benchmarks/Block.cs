using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>
/// A point's kernel with one block of draws made beforehand, so that only the slot loop is timed. It keeps the
/// lanes that it chose at the start.
/// </summary>
internal sealed class Block : IDisposable
{
    /// <summary>Replica-slots in one call. Times are per replica and slot whatever the vector width.</summary>
    public const int Operations = 1 << 16;

    private readonly DrawBuffer _draws;
    private readonly Tile _tile;

    public Block(Experiment experiment, bool mayBeNarrow = true)
    {
        Grid grid = new(experiment.Scenario, Mode.Run);
        PointPlan plan = new Planner(SolverThreads.Alone(default)).Plan(grid[0]);

        // A power of two divides the operations evenly.
        _draws = new(1 << int.Log2(plan.BlockLength));
        _tile = plan.CreateTile(_draws, Starts.Empty(plan), sumsForControls: false);
        _draws.Seed(new(Seed: 1), firstReplica: 1, Phase.Measure);
        if (mayBeNarrow)
            _tile.ChooseWidth(_draws.BlockLength);
        _draws.Serve([new(.._draws.Claims, _tile.IsNarrow)]);
        _draws.Fill(_draws.BlockLength);
    }

    private int Blocks => Operations / DrawBuffer.Lanes / _draws.BlockLength;

    public void Draw()
    {
        for (int block = 0; block < Blocks; block++)
            _draws.Fill(_draws.BlockLength);
    }

    /// <summary>
    /// One block's draws over and over would let a queue drift off, so the experiment should bound it or be stable
    /// by far.
    /// </summary>
    public void Step()
    {
        for (int block = 0; block < Blocks; block++)
            _tile.Advance(_draws.BlockLength);
    }

    /// <summary>With new draws for each block, as in a run.</summary>
    public void DrawAndStep()
    {
        for (int block = 0; block < Blocks; block++)
        {
            _draws.Fill(_draws.BlockLength);
            _tile.Advance(_draws.BlockLength);
        }
    }

    public void StepOnce() => _tile.Advance(1);

    public void Dispose() => _draws.Dispose();
}
