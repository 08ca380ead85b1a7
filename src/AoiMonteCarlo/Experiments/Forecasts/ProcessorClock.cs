using System.Diagnostics;

namespace AoiMonteCarlo.Experiments;

/// <summary>Times work on one thread, whatever else the machine is doing.</summary>
internal readonly struct ProcessorClock()
{
    private readonly long _began = Stopwatch.GetTimestamp();
    private readonly TimeSpan _usedBefore = Environment.CpuUsage.TotalTime;

    /// <summary>
    /// Other programs lengthen the time that has passed, and the compiler's thread the process's own. So the lesser is
    /// the nearer.
    /// </summary>
    public double Seconds => Math.Min(Passed, Used);

    /// <summary>How many times longer than that it took, for want of a free core.</summary>
    public double Slowdown => Math.Max(Passed / Math.Max(Used, double.Epsilon), 1);

    private double Passed => Stopwatch.GetElapsedTime(_began).TotalSeconds;

    private double Used => (Environment.CpuUsage.TotalTime - _usedBefore).TotalSeconds;

    public static double Time(Action work)
    {
        ProcessorClock clock = new();
        work();
        return clock.Seconds;
    }
}
