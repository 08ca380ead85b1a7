using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Theory;

/// <summary>
/// dpp-aoi with a battery that never runs out, in the fluid limit: the queue settles at the length whose two age
/// thresholds serve exactly λ. If the sensor then spends less than δ, this is the long-run mode.
/// </summary>
internal readonly record struct ChargedMode(double Spend, double Aoi)
{
    /// <summary>Null where the queue is unstable or the sensor never succeeds.</summary>
    public static ChargedMode? Find(TwoNodeModel model, double v)
    {
        Channel channel = model.Channel;
        DppBoundaries boundaries = DppBoundaries.For(channel, v);
        double spare = channel.P1Alone - model.Lambda;
        if (spare <= 0 || boundaries.SensorBelow == 0)
            return null;

        double shorter = 0,
            longer = Math.Min(model.QueueCapacity ?? double.MaxValue, 4 * (v + 1) / spare);
        if (Excess(Cycle(shorter)) <= 0 || Excess(Cycle(longer)) > 0)
            return null;
        while (longer - shorter > 1)
        {
            double middle = Math.Floor((shorter + longer) / 2);
            (shorter, longer) = Excess(Cycle(middle)) > 0 ? (middle, longer) : (shorter, middle);
        }

        // The queue hovers between two lengths, and takes each one's cycle as often as makes the service λ.
        ThresholdCycle keen = Cycle(shorter),
            patient = Cycle(longer);
        double weight = Excess(patient) / (Excess(patient) - Excess(keen));
        double Mix(Func<ThresholdCycle, double> amount) => weight * amount(keen) + (1 - weight) * amount(patient);
        double length = Mix(cycle => cycle.Length);
        return new(Mix(cycle => cycle.Energy) / length, Mix(cycle => cycle.MeanAge() * cycle.Length) / length);

        double Excess(ThresholdCycle cycle) => cycle.LostService - spare * cycle.Length;

        ThresholdCycle Cycle(double queue)
        {
            double waiting = Math.Floor(queue / boundaries.SensorBelow),
                agesTogether = Math.Floor(queue / boundaries.DataFrom) - waiting;
            return new(
                waiting,
                agesTogether > 0 ? (1 - Math.Pow(1 - channel.P2Together, agesTogether)) / channel.P2Together : 0,
                channel
            );
        }
    }
}
