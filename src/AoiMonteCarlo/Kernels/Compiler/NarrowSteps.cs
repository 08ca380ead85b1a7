using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// Moves a tile's variables and totals of formulas between the wide memory, which keeps them, and that of the narrow
/// code. Each is a mask or a count.
/// </summary>
internal sealed class NarrowSteps : INarrowSteps
{
    private readonly StepMemory _wide;
    private readonly StepMemory _narrow;
    private readonly Place[] _variables;
    private readonly Place[] _counts;
    private readonly Place[] _flags;

    public NarrowSteps(StepMemory wide, StepMemory narrow)
    {
        (_wide, _narrow) = (wide, narrow);
        Limits = narrow
            .Fits.Select(fit => NarrowReads.Only(fit.Test.Level, fit.Ratios.Reach))
            .Aggregate(narrow.Compiled.Assumed.Narrow!.LimitsAt(narrow.Point), (all, one) => all.And(one));
        _variables = Places(
            wide.Point.Program.Variables.Select(variable => SlotMethod.CellOf(variable.Value, wide.Compiled.Assumed))
                .Select(cell => (cell, cell))
        );

        // Tallies of one value share a cell, which must get it only once.
        (Cell Wide, Cell Narrow)[] tallies =
        [
            .. wide
                .Compiled.TallyCells.Where(tally => narrow.Compiled.TallyCells.ContainsKey(tally.Key))
                .Select(tally => (Wide: tally.Value, narrow.Compiled.TallyCells[tally.Key]))
                .DistinctBy(cells => cells.Wide),
        ];
        _counts = Places(tallies.Where(cells => cells.Wide.Form == Form.Whole));
        _flags = Places(tallies.Where(cells => cells.Wide.Form == Form.Mask));
    }

    public TileFactory Tiles => _narrow.Tiles;

    public LevelLimits Limits { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ref byte Resume()
    {
        foreach (Place place in _variables)
            Narrow(place) = NarrowLanes.JoinMasks(Wide(place, 0), Wide(place, 1));
        foreach (Place place in _counts)
            Narrow(place) = default;
        foreach (Place place in _flags)
            Narrow(place) = default;
        return ref _narrow.Of(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Suspend()
    {
        for (int half = 0; half < 2; half++)
        {
            foreach (Place place in _variables)
                Wide(place, half) = NarrowLanes.Signed(Narrow(place), half);
            foreach (Place place in _counts)
                Wide(place, half) += NarrowLanes.Unsigned(Narrow(place), half);
            foreach (Place place in _flags)
                Wide(place, half) |= NarrowLanes.Signed(Narrow(place), half);
        }
    }

    private Place[] Places(IEnumerable<(Cell Wide, Cell Narrow)> cells) =>
        [
            .. from pair in cells
            from record in Enumerable.Range(0, _wide.Records(pair.Wide.Level))
            select new Place(_wide.OffsetOf(pair.Wide, record), _narrow.OffsetOf(pair.Narrow, record)),
        ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Vector<int> Wide(Place place, int half) =>
        ref Unsafe.As<byte, Vector<int>>(ref Unsafe.Add(ref _wide.Of(half), place.Wide));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Vector<int> Narrow(Place place) =>
        ref Unsafe.As<byte, Vector<int>>(ref Unsafe.Add(ref _narrow.Of(0), place.Narrow));

    /// <summary>The bytes before a cell in each memory.</summary>
    private readonly record struct Place(int Wide, int Narrow);
}
