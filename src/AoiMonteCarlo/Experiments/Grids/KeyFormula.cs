using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>A formula among the values of a node table's key.</summary>
internal sealed record KeyFormula(int Table, Setting Key, Formula Formula)
{
    // Stands in for any formula that follows the state, while it is found out which do.
    private static readonly Formula Changing = new("", "uniform()");

    /// <summary>
    /// The formulas that follow the state: those that read it, and those that read a key which has such a formula.
    /// </summary>
    /// <exception cref="ExperimentException">One has a mistake.</exception>
    public static KeyFormula[] Following(Scenario scenario)
    {
        KeyFormula[] candidates =
        [
            .. from node in scenario.Nodes.Index()
            from given in node.Item.Given.Formulas
            where FollowingKey.Names.Contains(given.Setting.Column)
            select new KeyFormula(node.Index, given.Setting, given.Formula),
        ];
        KeyFormula[] found = [];
        for (int before = -1; candidates.Length > 0 && found.Length > before; )
        {
            before = found.Length;
            IEnumerable<KeyFormula> standIns = found.Select(key => key with { Formula = Changing }).Distinct();
            Binder binder = new(new ScenarioOutline(scenario, standIns), []);
            found = Array.FindAll(candidates, key => key.Follows(binder));
        }

        return found;
    }

    public Definition EntryIn(Scenario scenario) => new(Section.Nodes, scenario.Nodes[Table].Column(Key), Formula);

    private bool Follows(Binder binder) =>
        !GridFormulas.Bind(binder, Key, Formula, Table, new(Time.SlotStart)).IsKnown || Key.IsCondition;
}
