using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

/// <summary>
/// A scenario cut down to values under which the same axes matter and the same keys follow the state. Most scenarios
/// are their own one variant.
/// </summary>
/// <param name="Scenario">It has only the variant's values.</param>
/// <param name="Title">The values that tell it from the others, each after a comma.</param>
internal sealed record Variant(Scenario Scenario, string Title = "")
{
    /// <summary>Null where the scenario has no formulas.</summary>
    public GridFormulas? Formulas { get; private init; }

    /// <exception cref="ExperimentException">There are too many, or a formula has a mistake.</exception>
    public static Variant[] Of(Scenario scenario, bool isTraced)
    {
        Variant[] variants = [new(scenario)];
        foreach ((int table, NodeGroup node) in scenario.Nodes.Index())
        {
            bool buffersDiffer = node.Given.Has(NodeKeys.Deadline) || node.Given.Has(ModelSettings.QueueCapacity);
            if (buffersDiffer && node.Given.Of(NodeKeys.Buffer) is { Length: > 1 } buffers)
                variants = Split(variants, table, NodeKeys.Buffer, [.. buffers]);
        }

        bool hasFormulas = scenario.HasFormulas || (isTraced && scenario.IsNetwork);
        return Array.ConvertAll(variants, variant =>
            variant with
            {
                Formulas = hasFormulas ? new(variant.Scenario, isTraced) : null,
            }
        );
    }

    private static Variant[] Split(Variant[] variants, int table, Setting key, Value[] values)
    {
        if ((long)variants.Length * values.Length > Limits.Variants)
            throw ExperimentException.About(
                variants[0].Scenario.Nodes[table].Column(key),
                $"the buffers, and the formulas that follow the state, have more than the limit of "
                    + $"{Limits.Variants} combinations. Use fewer, or split the grid into several runs."
            );
        return
        [
            .. variants.SelectMany(
                _ => values,
                (variant, value) => variant.Only(table, key, value.Text, other => other == value)
            ),
        ];
    }

    private Variant Only(int table, Setting key, string text, Func<Value, bool> passes)
    {
        NodeGroup node = Scenario.Nodes[table];
        return new(
            Scenario with
            {
                Nodes = Scenario.Nodes.SetItem(table, node.Only(key, passes)),
            },
            $"{Title}, {node.Column(key)} = {Names.Clip(text)}"
        );
    }
}
