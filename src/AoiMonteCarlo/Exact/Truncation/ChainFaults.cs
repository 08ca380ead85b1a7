using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A formula that every row rests on goes wrong in a state that can be reached.</summary>
internal sealed class FaultException(Diagnosis diagnosis) : Exception(diagnosis.Explanation)
{
    public Diagnosis Diagnosis => diagnosis;
}

/// <summary>Formulas that go wrong in a chain.</summary>
internal static class ChainFaults
{
    /// <summary>
    /// A state on a cut-off may be none of the model's, as where two ages that differ are equal there.
    /// </summary>
    public static bool IsReal(StateSpace space, Cutoffs cutoffs, double[] state) =>
        Enumerable
            .Range(0, state.Length)
            .All(part => Math.Abs(state[part]) < cutoffs.Levels[part] || space.IsExactAt(part, cutoffs.Levels[part]));

    /// <summary>For the outcome that the slot has just played, after which it can play no more.</summary>
    public static Diagnosis Describe(Slot slot, FaultSite site)
    {
        int node = StatePart.NodeAt(slot.Space.Model.Formulas!, site.Fault.Flag.Table, site.Place);
        ValueRead[] values =
        [
            .. from reading in FaultWords.ReadingsOf(site.Fault.Source)
            let cell = reading.Value.ReadsSuccess ? null : slot.Space.Tape.Find(reading.Value, site.Place)
            where cell is not null || reading.Value.Number is not null
            select new ValueRead(reading, reading.Value.Number ?? slot.Values[cell!.Value]),
        ];
        string? owner = node == StatePart.NoNode ? null : slot.Nodes[node].Node.Name;
        return Reasons.Of(FaultWords.Describe(site.Fault.Source, owner, "a state that can be reached", values));
    }
}
