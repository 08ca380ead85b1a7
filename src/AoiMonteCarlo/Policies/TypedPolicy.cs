using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// A user's policy as formulas. They are compiled with the scenario's others, and make the decision there.
/// </summary>
internal sealed class TypedPolicy : PolicyDefinition, IForTwoNodes, IForNetworks
{
    private const string Score = "score";

    /// <exception cref="ExperimentException">The name is taken, or the rules are not all of one form.</exception>
    public TypedPolicy(string name, IReadOnlyList<Definition> rules)
        : base(name)
    {
        if (!Names.IsPlain(name))
            throw new ExperimentException($"'{Names.Clip(name)}' cannot name a policy. {Names.Rule}");

        if (BuiltInPolicies.Find(Names.Normalise(name)) is not null)
            throw new ExperimentException($"'{name}' is a built-in policy, so yours needs another name.");

        if (rules.Count is 0 or > Limits.TableEntries)
            throw new ExperimentException(
                $"the policy '{name}' has {rules.Count} rules. It takes send or score, from 1 to the limit of "
                    + $"{Limits.TableEntries}.",
                setting: null
            );

        foreach (Definition rule in rules)
            Check(rule, rules);

        Rules = rules;
    }

    public override IReadOnlyList<Definition> Rules { get; }

    public override IReadOnlyList<Setting> Parameters => Rules[0].Name == Score ? [DriftPlusPenalty.MaxSenders] : [];

    public override IEnumerable<Setting> Axes(GivenValues given, bool isNetwork) => isNetwork ? Parameters : [];

    public override void Describe(IPoint point)
    {
        if (point is INetworkPoint network && Parameters is [Setting mostSenders])
            point.Define(mostSenders, DriftPlusPenalty.MostSenders(network));
    }

    public override void Validate(IPoint point)
    {
        if (point is INetworkPoint network && point.Program!.ChoosesAmongSets)
            SenderSets.RequireFew(point.Nodes.Count, LargestSet(network));
    }

    public override ProgramPoint Complete(ProgramPoint formulas, IPoint point)
    {
        if (point is not INetworkPoint network)
            return formulas;

        int most = DriftPlusPenalty.MostSenders(network);
        if (!formulas.Program.ChoosesAmongSets)
            return formulas.Choosing(most, candidates: null);

        int largest = LargestSet(network);
        return formulas.Choosing(largest == 1 ? most : 1, Candidates(formulas, network.Model, largest));
    }

    public TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation) =>
        new InTwoNodes(point.Model, new(point.Formulas!));

    public NetworkScheduler Schedule(INetworkPoint point) => new InNetwork(point.Model, new(point.Formulas!));

    private static void Check(Definition rule, IReadOnlyList<Definition> rules)
    {
        if (rule.Name is not (NodeValues.Send or Score))
            throw rule.Value.Refuse(
                $"a policy's keys are send or score, and NODES.send or NODES.score."
                    + $"{Names.Suggest(rule.Name, [NodeValues.Send, Score])}"
            );

        if (rule.Name != rules[0].Name)
            throw rule.Value.Refuse($"one policy uses either send or score, and this one has both.");

        if (rules.First(other => other.Key == rule.Key) != rule)
            throw rule.Value.Refuse($"this rule is given twice.");
    }

    /// <summary>
    /// Within a collision channel's capacity a node's success is its own, so it is a candidate alone.
    /// </summary>
    private static int LargestSet(INetworkPoint point)
    {
        int most = DriftPlusPenalty.MostSenders(point);
        return Math.Min(most, point.Nodes.Count) <= point.Model.Capacity ? 1 : most;
    }

    private static Candidates Candidates(ProgramPoint formulas, NetworkModel model, int mostSenders)
    {
        int[][] sets = [.. SenderSets.Of([.. Enumerable.Range(0, model.Nodes.Count)], mostSenders)];
        ILookup<int, int> setsOf = sets.Index()
            .SelectMany(set => set.Item, (set, node) => (Node: node, Set: set.Index))
            .ToLookup(member => member.Node, member => member.Set);
        return new(sets, [.. Enumerable.Range(0, formulas.Program.Outline.Tables.Count).Select(Members)]);

        Member[] Members(int table) =>
            [
                .. from place in Enumerable.Range(0, formulas.Count(table))
                let node = formulas.FirstNode(table) + place
                from set in setsOf[node]
                select new Member(set, place, model.Success(node, sets[set])),
            ];
    }

    /// <summary>Wishes nothing, and leaves the decision to the compiled formulas.</summary>
    private readonly struct Silent : INarrowPolicy<Silent>, INetworkPolicy
    {
        public LevelLimits Limits => LevelLimits.OfLanes;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot) => default;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }

        public void Decide(in NetworkWide slot, Span<Mask> send) { }

        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }

        public void Resume(Vector<int> age, Silent[] wide) { }

        public void Suspend(Silent[] wide) { }
    }

    private sealed class InTwoNodes(TwoNodeModel model, TypedTraits traits) : TwoNodeScheduler(model)
    {
        public override bool ReadsQueue => traits.ReadsStores;

        public override ChainPolicy InChain => traits.InChain;

        public override double PenaltyWeight => traits.PenaltyWeight ?? base.PenaltyWeight;

        public override Tile CreateTile(TileSetup setup) => Compile(setup, _ => default(Silent), _ => default(Silent));
    }

    private sealed class InNetwork(NetworkModel model, TypedTraits traits) : NetworkScheduler(model)
    {
        public override bool ReadsQueue => traits.ReadsStores;

        public override ChainPolicy InChain => traits.InChain;

        public override bool IsDeterministic => !traits.HasDraws;

        public override double PenaltyWeight => traits.PenaltyWeight ?? base.PenaltyWeight;

        public override int AgeThreshold(int node) => traits.AgeThreshold(node);

        public override Tile CreateTile(TileSetup setup) =>
            WithNarrow(Compile(setup, _ => default(Silent)), setup, rules: null);
    }
}

/// <summary>What can be told of a typed policy at a point from what its formulas read.</summary>
internal sealed class TypedTraits(ProgramPoint point)
{
    private readonly Dependencies _policy = point.Program.Policy;

    /// <inheritdoc cref="ReadLevels.ReadsStores"/>
    public bool ReadsStores { get; } = new ReadLevels(point).ReadsStores;

    public ChainPolicy InChain => new FormulaChoice(point);

    public bool HasDraws => _policy.HasDraws;

    /// <summary>The paper's V, where the policy reads it.</summary>
    public double? PenaltyWeight => Read(DriftPlusPenalty.V, Op.Scenario, place: 0);

    /// <summary>The age that a sensor waits for, where the policy reads that key.</summary>
    public int AgeThreshold(int node)
    {
        (int table, int place) = point.Locate(node);
        return (int)(Read(Pra.Threshold, table, place) ?? 1);
    }

    private double? Read(Setting setting, int table, int place) =>
        Array.Find(_policy.Ops, op => new KnownName(table, setting.Column).Equals(op.Subject)) is Op read
            ? point.Known.At(read, place)
            : null;
}
