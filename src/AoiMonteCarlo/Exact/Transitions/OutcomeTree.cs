using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Goes through every way that some draws can fall. The same code is run once for each way, so a draw that it does not
/// ask for splits nothing.
/// </summary>
internal sealed class OutcomeTree
{
    private readonly List<(int Taken, int Options)> _path = [];

    /// <summary>Of the way so far.</summary>
    public double Probability { get; private set; } = 1;

    /// <summary>The draws so far that could have fallen otherwise.</summary>
    public int Draws { get; private set; }

    public void Restart()
    {
        _path.Clear();
        (Probability, Draws) = (1, 0);
    }

    /// <summary>Goes back to where the way was after so many draws, which the code need not ask for again.</summary>
    public void Resume(int draws, double probability) => (Draws, Probability) = (draws, probability);

    /// <summary>
    /// Moves on to the next way, and tells how many first draws it shares with the last. Null at the end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? TryNext()
    {
        while (_path.Count > 0 && _path[^1].Taken == _path[^1].Options - 1)
            _path.RemoveAt(_path.Count - 1);
        if (_path.Count == 0)
            return null;
        CollectionsMarshal.AsSpan(_path)[^1].Taken++;
        return _path.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Toss(double heads)
    {
        if (heads is <= 0 or >= 1)
            return heads >= 1;
        bool isHeads = Take(options: 2) == 0;
        Probability *= isHeads ? heads : 1 - heads;
        return isHeads;
    }

    /// <summary>A whole number from 0 to one below the count.</summary>
    public int Evenly(double count)
    {
        Probability /= count;
        return count > 1 ? Take((int)count) : 0;
    }

    /// <summary>
    /// The trials up to a success. The last way stands for all whose mass together is under the tail.
    /// </summary>
    public int Trials(double success, double tail)
    {
        double needed = Log(Math.Min(tail / Probability, 1)) / Log(1 - success);
        int options = (int)(Math.Ceiling(Math.Abs(needed)) + 1);
        int failures = options > 1 ? Take(options) : 0;
        Probability *=
            ScalarMath.Apply(Operation.Power, 1 - success, failures) * (failures < options - 1 ? success : 1);
        return failures + 1;

        static double Log(double value) => ScalarMath.Apply(Operation.Log, value);
    }

    /// <summary>One of some sets of nodes, each with a chance above 0.</summary>
    public ulong Pick(ReadOnlySpan<(ulong Nodes, double Chance)> options)
    {
        (ulong nodes, double chance) = options[options.Length > 1 ? Take(options.Length) : 0];
        Probability *= chance;
        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Take(int options)
    {
        if (Draws == _path.Count)
            _path.Add((0, options));
        return _path[Draws++].Taken;
    }
}
