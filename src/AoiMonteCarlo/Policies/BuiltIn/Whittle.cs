namespace AoiMonteCarlo.Policies;

/// <summary>Whittle's index policy: the charged sensor with the highest w·p·A·(A + 2/p − 1) sends.</summary>
internal sealed class Whittle() : IndexPolicy("whittle")
{
    public override string Title => "Whittle";

    /// <summary>Multiplied out, so that p may be 0.</summary>
    protected override AgeIndex Index(NetworkNode sensor) =>
        new(Square: sensor.Weight * sensor.SuccessAlone, Linear: sensor.Weight * (2 - sensor.SuccessAlone));

    protected override SlotIndex? IndexInSlot(NetworkNode sensor) =>
        new(
            Fixed: new(Square: 0, Linear: 2 * sensor.Weight),
            PerSuccess: new(Square: sensor.Weight, Linear: -sensor.Weight)
        );
}
