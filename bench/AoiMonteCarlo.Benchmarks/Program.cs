using AoiMonteCarlo;
using AoiMonteCarlo.Benchmarks;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Running;

// For scripts/speed.py, which times a whole process. The tool itself cannot run a user's struct.
if (args is ["once", string work, string form, .. string[] settings])
{
    Experiment experiment = form == "typed" ? TypedWork.Typed(work) : TypedWork.Written(work);
    experiment = settings
        .Chunk(2)
        .Aggregate(experiment, (sofar, option) => sofar.With(option[0].TrimStart('-'), option[1]));
    Console.WriteLine(experiment.Run()[0].Mean);
    return;
}

IConfig config = DefaultConfig
    .Instance.AddDiagnoser(MemoryDiagnoser.Default)
    .AddDiagnoser(new DisassemblyDiagnoser(new(maxDepth: 3)));
BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config);
