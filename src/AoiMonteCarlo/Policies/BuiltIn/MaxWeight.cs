namespace AoiMonteCarlo.Policies;

/// <summary>The Max-Weight policy: the charged sensor with the highest √(w·p)·A sends.</summary>
internal sealed class MaxWeight() : IndexPolicy("max-weight")
{
    public override string Title => "Max-Weight";

    protected override AgeIndex Index(NetworkNode sensor) =>
        new(Square: 0, Linear: Math.Sqrt(sensor.Weight * sensor.SuccessAlone));

    /// <summary>Squared, which spares a root in each slot.</summary>
    protected override SlotIndex? IndexInSlot(NetworkNode sensor) =>
        new(Fixed: default, PerSuccess: new(Square: sensor.Weight, Linear: 0));
}
