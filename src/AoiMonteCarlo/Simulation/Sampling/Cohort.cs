using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Several points run in step on the same replicas, and so on one buffer of draws.</summary>
internal sealed class Cohort : IDisposable
{
    // Milliseconds of work in full blocks, so that the meter's lock is seldom taken. Shorter blocks cost more a slot.
    private const long SlotsPerReport = 1 << 20;

    // The smallest page of any platform.
    private const int PageBytes = 4096;

    private readonly DrawBuffer _draws;
    private readonly Range[] _claims;
    private readonly DrawNeed[] _needs;
    private readonly SeedKey _key;
    private readonly long _firstReplica;
    private readonly CancellationToken _cancellation;
    private readonly List<int> _active = [];
    private bool _needsChanged;

    /// <summary>Replicas are numbered from 1. The phase is one that it will run.</summary>
    public Cohort(
        IReadOnlyList<(PointPlan Plan, Start Start)> members,
        bool sumsForControls,
        SeedKey key,
        long firstReplica,
        CancellationToken cancellation,
        Phase phase = Phase.Measure
    )
    {
        _key = key;
        _firstReplica = firstReplica;
        _cancellation = cancellation;
        _draws = new(members.Min(member => member.Plan.BlockLength));
        _claims = new Range[members.Count];
        _needs = new DrawNeed[members.Count];
        Tiles = new Tile[members.Count];
        for (int i = 0; i < members.Count; i++)
        {
            int before = _draws.Claims;
            Tiles[i] = members[i]
                .Plan.CreateTile(_draws, members[i].Start, sumsForControls, StartSeeds.For(key, firstReplica, phase));
            _claims[i] = before.._draws.Claims;
        }
    }

    public Tile[] Tiles { get; }

    /// <summary>The slots run so far in this phase.</summary>
    public long Position { get; private set; }

    /// <summary>Told now and then how many slots of one replica have been run, summed over the tiles.</summary>
    public Action<long>? Advanced { get; init; }

    /// <summary>How many cohorts so many replicas take, which is as many threads as they can keep busy.</summary>
    public static int For(int replicas) => (replicas + DrawBuffer.Lanes - 1) / DrawBuffer.Lanes;

    /// <summary>Puts every tile at slot 0 of a phase's streams.</summary>
    public void Begin(Phase phase)
    {
        _draws.Seed(_key, _firstReplica, phase);
        _active.Clear();
        _active.AddRange(Enumerable.Range(0, Tiles.Length));
        _needsChanged = true;
        Position = 0;
    }

    /// <summary>Stops a tile until the next phase.</summary>
    public void Retire(int tile) => _needsChanged |= _active.Remove(tile);

    /// <summary>
    /// The slot loops keep vectors on the stack, and storing one across two pages takes longer than a whole slot. So
    /// the rest of this page of the stack is skipped, and their frames lie within the next, whoever the caller is.
    /// </summary>
    [SkipLocalsInit]
    public unsafe void AdvanceTo(long slot)
    {
        byte here;
        _ = (Span<byte>)stackalloc byte[(int)((nuint)(&here) % PageBytes)];
        RunBlocksTo(slot);
    }

    public void Dispose() => _draws.Dispose();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunBlocksTo(long slot)
    {
        long unreported = 0;
        while (Position < slot)
        {
            _cancellation.ThrowIfCancellationRequested();
            long inBlock = Math.Min(_draws.BlockLength - Position % _draws.BlockLength, _draws.SlotsInCache);
            int slots = (int)Math.Min(inBlock, slot - Position);
            ChooseWidths(slots);
            _draws.Fill(slots);
            foreach (int tile in _active)
                Tiles[tile].Advance(slots);
            Position += slots;
            unreported += slots * _active.Count;
            if (unreported * Tile.LongestBlock >= SlotsPerReport * _draws.BlockLength || Position == slot)
            {
                Advanced?.Invoke(unreported);
                unreported = 0;
            }
        }
    }

    /// <summary>Only the rows of the width that each tile will run in are filled.</summary>
    private void ChooseWidths(int slots)
    {
        for (int i = 0; i < _active.Count; i++)
        {
            Tile tile = Tiles[_active[i]];
            tile.ChooseWidth(slots);
            _needsChanged |= _needs[i].IsNarrow != tile.IsNarrow;
            _needs[i] = new(_claims[_active[i]], tile.IsNarrow);
        }

        if (_needsChanged)
            _draws.Serve(_needs.AsSpan(.._active.Count));
        _needsChanged = false;
    }
}
