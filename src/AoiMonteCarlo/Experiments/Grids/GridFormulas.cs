using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Experiments;

/// <summary>All of a scenario's formulas, checked whether or not any point uses them.</summary>
internal sealed class GridFormulas
{
    private readonly Dictionary<(int Table, Formula), (Op Value, Op[] Ops)> _values = [];
    private readonly Dictionary<PolicyDefinition, SlotProgram> _typed = [];
    private readonly SlotProgram _untyped;
    private readonly Lazy<SlotProgram> _minimizing;

    /// <param name="scenario">It has formulas.</param>
    /// <param name="following">Its keys that follow the state, each with no other value.</param>
    /// <param name="isTraced">Whether the programs are to show their state in every slot.</param>
    /// <exception cref="ExperimentException">A formula has a mistake.</exception>
    public GridFormulas(Scenario scenario, IEnumerable<KeyFormula> following, bool isTraced)
    {
        Outline = new(scenario, following);
        foreach (PolicyDefinition policy in scenario.TypedPolicies)
            _typed[policy] = new ProgramBuilder(Outline, policy.Rules).Build(isTraced);

        _untyped = new ProgramBuilder(Outline, []).Build(isTraced);
        _minimizing = new(() => new ProgramBuilder(Outline, []).Build(isTraced, minimizes: true));

        Binder binder = new(Outline, []);
        for (int table = Op.Scenario; table < scenario.Nodes.Length; table++)
        {
            foreach ((Setting setting, Formula formula) in Outline.GivenOf(table).Formulas)
            {
                if (Outline.Following(table, setting.Column) is not null)
                    continue;

                // Such a key may name the state in a branch that is never chosen, and so not follow it.
                bool mayNameState = table != Op.Scenario && FollowingKey.Names.Contains(setting.Column);
                Op value = Bind(
                    binder,
                    setting,
                    formula,
                    table,
                    mayNameState ? new(Time.SlotStart) : FormulaContext.BeforeRun
                );
                _values[(table, formula)] = (value, Op.Closure([value]));
            }
        }

        Needs = [.. binder.Needs];
    }

    public ScenarioOutline Outline { get; }

    /// <summary>The nodes that the values' formulas name.</summary>
    public NodeNeed[] Needs { get; }

    public static IEnumerable<KnownName> Reads(IEnumerable<Op> ops) => ops.Select(op => op.Subject).OfType<KnownName>();

    public SlotProgram ProgramOf(PolicyDefinition policy) =>
        policy.Minimizes ? _minimizing.Value : _typed.GetValueOrDefault(policy, _untyped);

    /// <summary>A value's formula, with all that it reads.</summary>
    public (Op Value, Op[] Ops) Of(int table, Formula formula) => _values[(table, formula)];

    /// <summary>A single unknown word is likelier a mistyped value than a formula.</summary>
    public static Op Bind(Binder binder, Setting setting, Formula formula, int table, FormulaContext context)
    {
        if (formula.Tree is NameSyntax { Parts: [string file, "csv"] } && binder.Nodes.Find(file, ..) is null)
            throw formula.Refuse(
                $"a file is named under [arrays], as in {file} = \"{formula.Text}\". A key then takes that name."
            );

        IEnumerable<string> known = Enumerable
            .Range(Op.Scenario, binder.Outline.Tables.Count + 1)
            .SelectMany(binder.NamesOf)
            .Concat(binder.Outline.Arrays.Select(array => array.Name));
        bool IsUnknown(string word) =>
            char.IsLetter(word.FirstOrDefault())
            && !Functions.IsTaken(word)
            && !known.Select(name => Spelling.Folded(Spelling.Plain(name))).Contains(Spelling.Folded(word));
        if (
            setting.IsCondition
            || !Names.IsPlain(formula.Text)
            || !formula.Text.Split('-').Select(Spelling.Plain).Any(IsUnknown)
        )
            return binder.Bind(formula, table, context with { IsKey = table != Op.Scenario }).Value;

        string suggestion = Names.Suggest(
            formula.Text,
            [.. setting.Words, .. binder.Outline.Arrays.Select(array => array.Name), .. binder.NamesOf(Op.Scenario)]
        );
        throw formula.Refuse($"'{formula.Text}' is not allowed. It takes {setting.Allowed}, or a formula.{suggestion}");
    }
}
