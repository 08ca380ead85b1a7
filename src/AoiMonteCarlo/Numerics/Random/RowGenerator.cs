using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>A stream's generators for two vectors of replicas, and the rows that are now made from it.</summary>
internal sealed class DrawSource
{
    public XoshiroWide First;
    public XoshiroWide Second;

    public List<RowGenerator> Served { get; } = [];

    public void ServeNone()
    {
        Served.ForEach(generator => generator.IsServed = false);
        Served.Clear();
    }
}

/// <summary>How one row of a <see cref="DrawBuffer"/> is made from a stream's draws.</summary>
internal abstract class RowGenerator(DrawSource source, DrawRow row, bool isNarrow)
{
    public DrawSource Source => source;

    public DrawRow Row => row;

    public bool IsNarrow => isNarrow;

    public int VectorsPerSlot => isNarrow ? NarrowLanes.VectorsPerSlot : WideLanes.VectorsPerSlot;

    public bool IsServed { get; set; }

    /// <summary>Has the row filled from now on.</summary>
    public void Serve()
    {
        if (!IsServed)
            source.Served.Add(this);
        IsServed = true;
    }

    /// <summary>Runs the generators, and fills the row while the draws are in registers.</summary>
    public abstract void Generate(ref Vector<int> draws, bool keepsDraws, ref Vector<int> row, int slots);

    /// <summary>Fills the row from draws that were kept.</summary>
    public abstract void Cut(ref Vector<int> draws, ref Vector<int> row, int slots);
}

/// <summary>The two loops, compiled for each kind of row.</summary>
internal sealed class RowGenerator<TCut>(DrawSource source, DrawRow row, bool isNarrow, TCut atStart)
    : RowGenerator(source, row, isNarrow)
    where TCut : struct, ICut
{
    public override void Generate(ref Vector<int> draws, bool keepsDraws, ref Vector<int> row, int slots)
    {
        if (keepsDraws)
            Generate<On>(ref draws, ref row, slots);
        else
            Generate<Off>(ref draws, ref row, slots);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Cut(ref Vector<int> draws, ref Vector<int> row, int slots)
    {
        TCut cut = atStart;
        ref Vector<int> slot = ref row;
        do
        {
            slot = ref cut.Write(draws, Unsafe.Add(ref draws, 1), ref slot);
            draws = ref Unsafe.Add(ref draws, 2);
        } while (--slots != 0);

        cut.Finish(ref row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Generate<TKeeps>(ref Vector<int> draws, ref Vector<int> row, int slots)
        where TKeeps : struct, ISwitch
    {
        TCut cut = atStart;
        XoshiroWide first = Source.First;
        XoshiroWide second = Source.Second;
        ref Vector<int> slot = ref row;
        do
        {
            Vector<int> firstDraw = first.Next();
            Vector<int> secondDraw = second.Next();
            if (TKeeps.IsOn)
            {
                draws = firstDraw;
                Unsafe.Add(ref draws, 1) = secondDraw;
                draws = ref Unsafe.Add(ref draws, 2);
            }

            slot = ref cut.Write(firstDraw, secondDraw, ref slot);
        } while (--slots != 0);

        Source.First = first;
        Source.Second = second;
        cut.Finish(ref row);
    }
}
