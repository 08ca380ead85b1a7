using AoiMonteCarlo;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Storage;
using BenchmarkDotNet.Running;
using OwnPolicy;

if (args is ["benchmark"])
{
    BenchmarkRunner.Run<PolicySpeed>();
    return;
}

Experiment experiment = new Experiment()
    .WithPolicy(AgeThreshold.Policy)
    .With("policy", "dpp-aoi,age-threshold")
    .With("against", "dpp-aoi")
    .With("threshold", 3, 6)
    .With("lambda", 0.3)
    .With("delta", "0.1:0.05:0.45");

ResultTable results = experiment.Run();
foreach (ResultRow row in results.Where(row => row is { Metric: "aoi", DiffMean: not null }))
{
    string point = $"delta {row["delta"]:F2}, threshold {row["threshold"]}";
    string difference = $"{row.DiffMean:+0.000;-0.000}";
    Console.WriteLine($"{point}: AoI {row.Mean:F3}, which is {difference} from dpp-aoi ({row.Status})");
}

ResultFile.Save(results, "own-policy.parquet");
Figure figure = new()
{
    X = "delta",
    Y = "aoi",
    Overlays = Overlays.Bounds,
};
figure.Save("own-policy.png", results);
Console.WriteLine("Wrote own-policy.parquet and own-policy.png.");
