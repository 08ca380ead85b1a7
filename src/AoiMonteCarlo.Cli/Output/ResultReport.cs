using System.Runtime.ExceptionServices;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>What a verb tells of its points: their rows, then their warnings, then an exit code.</summary>
internal sealed class ResultReport(Printer printer, Manifest? manifest, bool strict, Terminal terminal)
{
    private readonly Warnings _warnings = new(manifest);

    public long Points { get; private set; }

    public int Code => strict && _warnings.Any ? ExitCode.NotOk : ExitCode.Done;

    public void Add(ResultRow[] point)
    {
        Points++;
        if (terminal.IsRead)
            printer.Add(point);
        _warnings.Add(point);
    }

    /// <summary>Once the table is full, the parts are skimmed on many threads, and few have to be read.</summary>
    /// <param name="each">If given, it gets every point.</param>
    public void Add(ResultPart[] parts, ParallelOptions threads, Action<ResultRow[]>? each = null)
    {
        Warnings.Census[]? counts = null;
        for (int place = 0; place < parts.Length; place++)
        {
            if (each is null && printer.IsFull)
            {
                counts ??= Skim(parts, place, threads);
                if (TryPass(counts[place]))
                    continue;
            }

            foreach (ResultRow[] point in parts[place].Read(Points))
            {
                threads.CancellationToken.ThrowIfCancellationRequested();
                Add(point);
                each?.Invoke(point);
            }
        }
    }

    public void Finish()
    {
        printer.Finish(terminal);
        _warnings.Write(terminal);
    }

    private Warnings.Census[] Skim(ResultPart[] parts, int first, ParallelOptions threads)
    {
        Warnings.Census[] counts = new Warnings.Census[parts.Length];
        try
        {
            Parallel.For(first, parts.Length, threads, place => counts[place] = _warnings.Count(parts[place].Skim));
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        return counts;
    }

    private bool TryPass(Warnings.Census census)
    {
        if (!_warnings.TryAdd(census))
            return false;
        Points += census.Points;
        printer.Pass(census.Points);
        return true;
    }
}
