using static AoiMonteCarlo.Cli.Study.Terms;

namespace AoiMonteCarlo.Cli.Study;

/// <summary>The checks of peak AoI, and of how it differs from average AoI.</summary>
internal static class PeakAgeChecks
{
    // Readings on a flat stretch still differ by their noise.
    private const double FlatTolerance = 0.01;

    // The first few points of any smooth curve look flat, so the stretch must reach beyond them.
    private const double LeastFlatLambda = 0.25;

    // A rise by half cannot be mistaken for a flat stretch.
    private const double LeastRise = 0.5;

    // The end of the figure of peak AoI against λ. Curves this close there look like one.
    private const double MeetingLambda = 0.85;
    private const double MeetingTolerance = 0.02;

    // The heaviest load in the data, which leaves the sensor the fewest slots to spend.
    private const double HeaviestLambda = 0.9;

    // The arrival rates that the paper compares.
    private const double CloseLambda = 0.3;
    private const double ApartLambda = 0.7;

    // The limits of "close" and "far apart" leave a wide gap, so that two like differences cannot pass as both.
    private const double MostWhenClose = 0.05;
    private const double LeastWhenApart = 0.2;

    public static IEnumerable<ClaimPart> Shape(Evidence evidence)
    {
        foreach (string channel in Channels)
            yield return FlatThenRising(evidence, channel);

        Reading dpp = evidence.ByLambda("peak_aoi", DppPeak, Strong).At(MeetingLambda);
        Reading pra = evidence.ByLambda("peak_aoi", Pra, Strong).At(MeetingLambda);
        string numbers = $"strong, λ = {Quote(dpp.X)}: DPP has {Quote(dpp.Mean)} and PRA {Quote(pra.Mean)}";
        yield return new(pra.DistanceFrom(dpp) < MeetingTolerance, numbers);
    }

    public static IEnumerable<ClaimPart> DifferentOptima(Evidence evidence)
    {
        Reading forPeak = evidence.ByLambda("aoi", DppPeak, Weak).At(HeaviestLambda);
        Reading forAge = evidence.ByLambda("aoi", Dpp, Weak).At(HeaviestLambda);
        string numbers =
            $"weak, λ = {Quote(forAge.X)}: AoI is {Quote(forPeak.Mean)} under {DppPeak} "
            + $"and {Quote(forAge.Mean)} under {Dpp}";
        yield return new(forPeak.IsAbove(forAge), numbers);
    }

    public static IEnumerable<ClaimPart> CloseThenApart(Evidence evidence)
    {
        foreach (string channel in Channels)
        {
            Reading[] age = evidence.ByLambda("aoi", Dpp, channel);
            Reading[] peak = evidence.ByLambda("peak_aoi", DppPeak, channel);
            bool passes = Distance(CloseLambda) < MostWhenClose && Distance(ApartLambda) > LeastWhenApart;
            string numbers =
                $"{channel}: {Both(CloseLambda)} at λ = {Quote(CloseLambda)}; "
                + $"{Both(ApartLambda)} at {Quote(ApartLambda)}";
            yield return new(passes, numbers);

            double Distance(double lambda) => peak.At(lambda).DistanceFrom(age.At(lambda));

            string Both(double lambda) => $"{Quote(age.At(lambda).Mean)} and {Quote(peak.At(lambda).Mean)}";
        }
    }

    private static ClaimPart FlatThenRising(Evidence evidence, string channel)
    {
        Reading[] curve = evidence.ByLambda("peak_aoi", DppPeak, channel);
        Reading first = curve[0];
        Reading last = curve[^1];
        Reading lastFlat = curve.TakeWhile(reading => reading.DistanceFrom(first) < FlatTolerance).Last();
        return new(
            lastFlat.X >= LeastFlatLambda && last.Over(first) > LeastRise,
            $"{channel}: {Quote(first.Mean)} up to λ = {Quote(lastFlat.X)}, and {Quote(last.Mean)} at {Quote(last.X)}"
        );
    }
}
