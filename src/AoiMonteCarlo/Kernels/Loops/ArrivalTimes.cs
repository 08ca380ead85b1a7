using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// One replica's room for the words of its long <see cref="WaitingLine"/>s. It grows as needed, up to a bound. Past
/// that, updates are still counted and get evenly spaced times, and the rows say so.
/// </summary>
internal sealed class ArrivalTimes(int lines)
{
    public const int SlotsPerWord = 32;

    // A stable queue of so many updates would take more slots to settle than a replica can have.
    private const int SharedWords = 1 << 16;
    private const int WordsPerLine = 256;
    private const int FirstWords = 16;

    // Place 0 stands for no word.
    private Word[] _words = [];
    private int _used = 1;
    private int _firstFree;

    /// <summary>The bound, for a replica with so many first-come queues.</summary>
    public static long MostBytes(long lines) => MostWords(lines) * Unsafe.SizeOf<Word>();

    /// <summary>
    /// Adds the word of the slots from <paramref name="since"/> on. False if only its count was kept.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAppend(ref Chain chain, int since, int bits)
    {
        // Updates with no time stand at the end, so no later one can have a time until they have left.
        int place = chain.Untimed > 0 ? 0 : FreePlace();
        if (place == 0)
        {
            chain.UntimedSince = chain.Untimed > 0 ? chain.UntimedSince : since;
            chain.Untimed += int.PopCount(bits);
            return false;
        }

        _words[place] = new(since, bits, Next: 0);
        (chain.First == 0 ? ref chain.First : ref _words[chain.Last].Next) = place;
        chain.Last = place;
        return true;
    }

    /// <summary>
    /// Takes the oldest word of a chain whose updates all came before the slot <paramref name="end"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Since, int Bits) TakeFirst(ref Chain chain, int end)
    {
        if (chain.First == 0)
        {
            int since = chain.UntimedSince;
            chain.UntimedSince += (end - since) / chain.Untimed--;
            return (since, 1);
        }

        ref Word word = ref _words[chain.First];
        (chain.First, word.Next, _firstFree) = (word.Next, _firstFree, chain.First);
        return (word.Since, word.Bits);
    }

    private static long MostWords(long lines) => SharedWords + WordsPerLine * lines;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FreePlace()
    {
        if (_firstFree is > 0 and int free)
        {
            _firstFree = _words[free].Next;
            return free;
        }

        if (_used == MostWords(lines))
            return 0;
        if (_used >= _words.Length)
            Array.Resize(ref _words, (int)Math.Clamp(4L * _used, FirstWords, MostWords(lines)));
        return _used++;
    }

    /// <summary>One line's words in order, and the updates behind them that have no time.</summary>
    public struct Chain
    {
        public int First;
        public int Last;
        public int Untimed;
        public int UntimedSince;

        public readonly bool IsEmpty => First == 0 && Untimed == 0;
    }

    private record struct Word(int Since, int Bits, int Next)
    {
        public int Next = Next;
    }
}
