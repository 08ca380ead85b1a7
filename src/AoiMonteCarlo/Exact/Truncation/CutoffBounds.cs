namespace AoiMonteCarlo.Exact;

/// <summary>What a state space's model and formulas say of its cut-offs, before any chain is solved.</summary>
/// <param name="keepsOrder">Whether ages keep their order. A decision process cuts off each node's by itself.</param>
internal sealed class CutoffBounds(StateSpace space, bool keepsOrder)
{
    /// <summary>A chain along one part alone has half the limit of states here.</summary>
    public const double HighestLevel = 1 << 21;

    // The first cut-off is lower where there are so many parts that the first chain would pass this size.
    private const int UsualFirstLevel = 8;
    private const int LeastFirstLevel = 3;
    private const double FirstStates = 20_000;

    // A store that holds no more than this is followed whole.
    private const int SmallStore = 64;

    private readonly double _lowLevel = Math.Clamp(
        Math.Floor(Math.Pow(FirstStates, 1.0 / space.Parts.Length)),
        LeastFirstLevel,
        UsualFirstLevel
    );

    private int[][] Tied =>
        field ??= [
            .. from compared in space.Reads.Compared
            let endless = compared.Select(space.PlaceOf).Where(part => !space.IsExactAt(part, double.MaxValue))
            where endless.Count() > 1
            select endless.Order().ToArray(),
        ];

    /// <summary>
    /// A battery is first taken to fill for ever, since that mode lasts however seldom it is entered.
    /// </summary>
    public Cutoffs First()
    {
        Beyond[] rules = [.. space.Parts.Select(FirstRule)];
        double[] levels = [.. rules.Select((rule, place) => FirstLevel(place, rule == Beyond.Grows))];
        return new Cutoffs(levels, rules, Tied)
        {
            Ordered = [.. Enumerable.Range(0, rules.Length).Where(IsOrdered)],
            Periods = Array.ConvertAll(space.Parts, part => space.Reads.Periods.GetValueOrDefault(part, 1)),
        }.Evened(Tied);

        bool IsOrdered(int place) =>
            keepsOrder
            && space.Parts[place].Kind == PartKind.Age
            && rules[place] == Beyond.Stays
            && !space.IsExactAt(place, levels[place]);

        Beyond FirstRule(StatePart part, int place) =>
            part.Kind switch
            {
                PartKind.Battery when MayGrow(place) => Beyond.Grows,
                PartKind.Age
                or PartKind.Variable when space.Reads.Stepped.Contains(part) && !space.NeedOf(part).EndsThere =>
                    Beyond.Wraps,
                _ => Beyond.Stays,
            };
    }

    public double FirstLevel(int place, bool grows = false)
    {
        StatePart part = space.Parts[place];
        Need need = space.NeedOf(part);
        if (need.EndsThere)
            return need.Through;
        if (part.Kind == PartKind.Memory || Bound(place) <= SmallStore)
            return Bound(place);

        // A loaded store is far above where it settles, and the first cut-off need not be.
        double start = Math.Ceiling(Math.Abs(space.Model.ValueAt(space.Model.Start, part)));
        bool keepsStart = part.Kind == PartKind.Variable || (part.Kind == PartKind.Age && start <= Need.Furthest);
        double needed = Math.Max(need.Through, keepsStart ? start : 0) + 1;
        return Math.Min(Math.Max(needed, grows ? 0 : _lowLevel), Bound(place));
    }

    /// <summary>Whether the far level can stand for all high levels of a part.</summary>
    public bool MayGrow(int place) =>
        space.Parts[place] is { Kind: not (PartKind.Wait or PartKind.Memory) } part
        && !space.Reads.Stepped.Contains(part)
        && (part.Kind == PartKind.Battery || !space.Reads.HasHugeWeight)
        && !Tied.Any(parts => parts.Contains(place))
        && !space.IsExactAt(place, FirstLevel(place))
        && FirstLevel(place) < HighestLevel;

    /// <summary>
    /// The least mean time in which each sensor whose age is followed gets an update through. Until its cut-off is
    /// well above that, an age's mass need not begin to fall. It is 0 for any other part.
    /// </summary>
    public double Round(int place)
    {
        double slots = space
            .Parts.Where(part => part.Kind == PartKind.Age && !space.NeedOf(part).EndsThere)
            .Sum(age => space.Model.Nodes[age.Node].KnownSuccess is > 0 and double success ? 1 / success : 1);
        return space.Parts[place].Kind == PartKind.Age ? slots / space.Model.Network.Capacity ?? 1 : 0;
    }

    /// <inheritdoc cref="ChainModel.BoundOf"/>
    public double Bound(int place) => space.Model.BoundOf(space.Parts[place]);

    /// <summary>Its bound, or for a variable one above a level that a <c>min</c> or <c>mod</c> seems to set.</summary>
    public double LikelyBound(int place, double level) =>
        space.Parts[place] is { Kind: PartKind.Variable } part
        && space.Reads.LikelyBounds.GetValueOrDefault(part) > level
            ? space.Reads.LikelyBounds[part]
            : Bound(place);
}
