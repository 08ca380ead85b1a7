using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

internal sealed partial class DppAoi
{
    /// <summary>
    /// The policy with a battery that never runs out, in the fluid limit: the queue settles at the length whose two age
    /// thresholds serve exactly λ. If the sensor then spends less than δ, this is the long-run mode.
    /// </summary>
    private readonly record struct ChargedMode(double Spend, double Aoi)
    {
        // The queue settles below (V + 1) over the spare service, so this many times that surely brackets it.
        private const double Bracket = 4;

        /// <summary>Null where the queue is unstable or the sensor never succeeds.</summary>
        public static ChargedMode? Find(TwoNodeModel model, double v)
        {
            DppBoundaries boundaries = DppBoundaries.For(model.Channel, v);
            double spare = model.Channel.P1Alone - model.Lambda;
            if (spare <= 0 || boundaries.SensorBelow == 0)
                return null;

            double shorter = 0;
            double longer = Math.Min(model.QueueCapacity ?? double.MaxValue, Bracket * (v + 1) / spare);
            if (Excess(shorter) <= 0 || Excess(longer) > 0)
                return null;
            while (longer - shorter > 1)
            {
                double middle = Math.Floor((shorter + longer) / 2);
                (shorter, longer) = Excess(middle) > 0 ? (middle, longer) : (shorter, middle);
            }

            // The queue hovers between two lengths, and takes each one's cycle as often as makes the service λ.
            double shareOfShorter = Excess(longer) / (Excess(longer) - Excess(shorter));
            return Mixture(CycleAt(shorter), CycleAt(longer), shareOfShorter);

            ThresholdCycle CycleAt(double queue) => Cycle(queue, boundaries, model.Channel);

            // The packets a cycle by which a queue of this length grows.
            double Excess(double queue) => CycleAt(queue).LostService - spare * CycleAt(queue).Length;
        }

        private static ThresholdCycle Cycle(double queue, DppBoundaries boundaries, Channel channel)
        {
            double waiting = Math.Floor(queue / boundaries.SensorBelow);
            double agesTogether = Math.Floor(queue / boundaries.DataFrom) - waiting;
            double success = channel.P2Together;
            double together = agesTogether > 0 ? (1 - Math.Pow(1 - success, agesTogether)) / success : 0;
            return new(waiting, together, channel);
        }

        private static ChargedMode Mixture(ThresholdCycle keen, ThresholdCycle patient, double shareOfKeen)
        {
            double length = Mix(cycle => cycle.Length);
            return new(Mix(cycle => cycle.Energy) / length, Mix(cycle => cycle.MeanAge() * cycle.Length) / length);

            double Mix(Func<ThresholdCycle, double> amount) =>
                shareOfKeen * amount(keen) + (1 - shareOfKeen) * amount(patient);
        }
    }
}
