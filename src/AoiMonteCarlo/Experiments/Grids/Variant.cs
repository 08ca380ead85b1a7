using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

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

    /// <param name="isCollision">Whether the channel is the one on which a node's own <c>p</c> counts.</param>
    /// <param name="isTraced">Whether the state of every slot is to be shown.</param>
    /// <exception cref="ExperimentException">There are too many, or a formula has a mistake.</exception>
    public static Variant[] Of(Scenario scenario, KeyFormula[] following, bool isCollision, bool isTraced)
    {
        Variant[] variants = [new(scenario)];
        foreach ((int table, NodeGroup node) in scenario.Nodes.Index())
        {
            bool buffersDiffer = node.Given.Has(NodeKeys.Deadline) || node.Given.Has(ModelSettings.QueueCapacity);
            if (buffersDiffer && node.Given.Has(NodeKeys.Buffer))
                variants = Split(variants, table, NodeKeys.Buffer, standsAlone: _ => true);
        }

        foreach (
            IGrouping<(int Table, Setting Key), Formula> ofKey in following.GroupBy(
                key => (key.Table, key.Key),
                key => key.Formula
            )
        )
        {
            (int table, Setting key) = ofKey.Key;
            variants =
                key == NodeKeys.P && !isCollision
                    ? Array.ConvertAll(variants, variant =>
                        variant.Only(table, key, value => !ofKey.Contains(value.Formula))
                    )
                    : Split(variants, table, key, standsAlone: value => ofKey.Contains(value.Formula));
        }

        bool hasFormulas = scenario.HasFormulas || (isTraced && scenario.IsNetwork);
        return hasFormulas
            ? Array.ConvertAll(variants, variant => variant.WithFormulas(following, isTraced))
            : variants;
    }

    /// <summary>A variant for each word or formula that stands alone, and one for all other values.</summary>
    private static Variant[] Split(Variant[] variants, int table, Setting key, Func<Value, bool> standsAlone)
    {
        NodeGroup node = variants[0].Scenario.Nodes[table];
        Value?[] parts = [.. node.Given.Of(key).Extremes.Select(PartOf).Distinct()];
        if (parts.Length == 1)
            return variants;
        if ((long)variants.Length * parts.Length > Limits.Variants)
            throw ExperimentException.About(
                node.Column(key),
                $"the buffers, and the formulas that follow the state, have more than the limit of "
                    + $"{Limits.Variants} combinations. Use fewer, or split the grid into several runs."
            );
        return
        [
            .. from variant in variants
            from part in parts
            let title = part is Value alone ? $", {node.Column(key)} = {Names.Clip(alone.Text)}" : ""
            select variant.Only(table, key, value => PartOf(value) == part) with
            {
                Title = variant.Title + title,
            },
        ];

        Value? PartOf(Value value) => standsAlone(value) ? value : null;
    }

    private Variant Only(int table, Setting key, Func<Value, bool> passes) =>
        this with
        {
            Scenario = Scenario with { Nodes = Scenario.Nodes.SetItem(table, Scenario.Nodes[table].Only(key, passes)) },
        };

    private Variant WithFormulas(KeyFormula[] following, bool isTraced)
    {
        bool IsHere(KeyFormula key) => Scenario.Nodes[key.Table].Given.Of(key.Key).Formulas.Contains(key.Formula);
        return this with { Formulas = new(Scenario, following.Where(IsHere).Distinct(), isTraced) };
    }
}
