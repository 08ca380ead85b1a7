using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// What a typed policy adds to the <c>point</c> string. Stored files rely on what is added, and on its order.
/// </summary>
internal static class FormulaIdentity
{
    // A value that was derived with exp differs between platforms in its last bits.
    private const int DerivedDigits = 14;

    /// <summary>Each formula that can change what the nodes do, and each known value that these read.</summary>
    public static void Add(PointHash hash, SlotProgram program, BlockReads reads, PointValues known)
    {
        foreach (Definition entry in program.Behaviour)
            hash.Add($"{entry.Table} {entry.Key} = {entry.Value.Canonical}", 0);

        ScenarioOutline outline = reads.Formulas.Outline;
        foreach (
            KnownName name in GridFormulas
                .Reads(program.Policy.Ops)
                .Distinct()
                .OrderBy(outline.KeyOf, StringComparer.Ordinal)
        )
        {
            bool isDerived = reads.DerivationOf(name) is not null;
            foreach (double value in known.Of(name))
                hash.Add(outline.KeyOf(name), isDerived ? Numbers.RoundTo(value, DerivedDigits) : value);
        }

        KnownOps starts = new(known);
        IEnumerable<Variable> variables = program.Variables.Where(variable =>
            program.Behaviour.Contains(variable.Entry)
        );
        foreach (Variable variable in variables.OrderBy(variable => variable.Entry.Key, StringComparer.Ordinal))
        {
            starts.Including(Op.Closure([variable.Start, variable.Loaded]));
            foreach (double value in starts[variable.Start].Concat(starts[variable.Loaded]))
                hash.Add(variable.Entry.Key, value);
        }
    }
}
