using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>Formulas that go wrong in a chain.</summary>
internal static class Mishaps
{
    /// <summary>
    /// A state on a cut-off may be none of the model's, as where two ages that differ are equal there.
    /// </summary>
    public static bool IsReal(Slice slice, Cutoffs cutoffs, double[] state) =>
        Enumerable
            .Range(0, state.Length)
            .All(part => Math.Abs(state[part]) < cutoffs.Levels[part] || slice.IsExactAt(part, cutoffs.Levels[part]));

    /// <summary>For the outcome that the slot has just played, after which it can play no more.</summary>
    public static string Describe(Slot slot, Hazard hazard)
    {
        int node = StatePart.NodeAt(slot.Slice.Model.Formulas!, hazard.Fault.Flag.Table, hazard.Place);
        Seen[] values =
        [
            .. from reading in FaultWords.ReadingsOf(hazard.Fault.Source)
            let cell = reading.Value.ReadsSuccess ? null : slot.Slice.Tape.Find(reading.Value, hazard.Place)
            where cell is not null
            select new Seen(reading, slot.Values[cell.Value]),
        ];
        string? owner = node == StatePart.NoNode ? null : slot.Nodes[node].Node.Name;
        return FaultWords.Describe(hazard.Fault.Source, owner, "a state that can be reached", values);
    }
}
