using AoiMonteCarlo.Cli.Verbs;

namespace AoiMonteCarlo.Cli;

/// <summary>
/// Most of a short run goes to loading and compiling code, on one core. While that core reads the command line, another
/// runs a tiny point and throws it away, so the engine's code is ready when it is needed.
/// </summary>
internal static class JitWarmup
{
    public static void BeginFor(string[] args)
    {
        if (Environment.ProcessorCount == 1 || args is not ["run", ..])
            return;

        // No result depends on it, so nothing waits for it and a failure goes unseen.
        Task.Run(() =>
            new Experiment()
                .With("policy", TraceVerb.UsualPolicy)
                .With("lambda", "0.1")
                .With("slots", "512")
                .With("threads", "1")
                .Run()
        );
    }
}
