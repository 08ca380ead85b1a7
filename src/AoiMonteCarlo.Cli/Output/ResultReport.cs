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

    public void Finish()
    {
        printer.Finish(terminal);
        _warnings.Write(terminal);
    }
}
