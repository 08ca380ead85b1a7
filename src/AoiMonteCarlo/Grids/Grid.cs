using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

internal enum Mode
{
    Run,
    Solve,
}

/// <summary>An experiment checked as a whole. It makes any of its points on demand and holds none.</summary>
internal sealed class Grid
{
    private readonly GridBlock[] _blocks;
    private readonly string? _against;

    /// <exception cref="ExperimentException">The settings do not fit together.</exception>
    public Grid(Experiment experiment, Mode mode)
    {
        (Experiment, Mode) = (experiment, mode);
        GivenValues given = experiment.Given;
        Rules = RuleSettings.Read(given, mode);
        Columns = ResultColumns.For(experiment);
        _against = given.One(RunSettings.Against)?.Word;
        IEnumerable<Policy> policies =
            given.Has(RunSettings.Policy) || experiment.OwnPolicies.IsEmpty
                ? given
                    .Of(RunSettings.Policy with { Words = [.. BuiltInPolicies.All.Select(policy => policy.Name)] })
                    .Select(name => experiment.FindPolicy(name.Word!))
                : experiment.OwnPolicies;
        _blocks =
        [
            .. policies.SelectMany(
                _ => Channels(),
                (policy, channel) => new GridBlock(experiment, policy, channel, mode)
            ),
        ];
        GridChecks.Check(this, _blocks, _against);
        Count = (long)_blocks.Sum(block => block.Count);
    }

    public Experiment Experiment { get; }

    public Mode Mode { get; }

    public RunRules Rules { get; }

    public ResultColumns Columns { get; }

    public long Count { get; }

    public IReadOnlyList<GridBlock> Blocks => _blocks;

    public bool IsNetwork => Experiment.Nodes.Length > 0;

    /// <summary>Sentences about settings that were given and have no effect.</summary>
    public IEnumerable<string> Notes => GridChecks.Unused(this, _blocks);

    /// <summary>The policy that differences are taken from, with the values of the axes that only it has.</summary>
    public string ReferenceName =>
        string.Join(
            ' ',
            _blocks
                .Where(block => block.Policy.Name == _against)
                .SelectMany(block =>
                    block
                        .Axes.Where(axis => _blocks.Any(other => other.Preset == block.Preset && !other.Has(axis.Key)))
                        .Select(axis => $"{axis.Key}={axis.Values[0].Word ?? Numbers.Text(axis.Values[0].Number)}")
                )
                .Distinct()
                .Prepend(_against ?? "none")
        );

    public Point this[long index]
    {
        get
        {
            long rest = index;
            foreach (GridBlock block in _blocks)
            {
                if (rest < block.Count)
                    return PointAt(block.At(rest), index);
                rest -= (long)block.Count;
            }

            throw new ArgumentOutOfRangeException(nameof(index));
        }
    }

    /// <summary>The point that differences are taken from, or null if there is none or this is it.</summary>
    public Point? Reference(Point point) =>
        _against is null || point.Policy.Name == _against
            ? null
            : PointAt(
                _blocks
                    .First(block => block.Policy.Name == _against && block.Preset == point.Place.Block.Preset)
                    .Matching(point.Place),
                index: -1
            );

    public Point PointAt(GridBlock.Coordinates place, long index) =>
        IsNetwork ? new NetworkPoint(this, place, index) : new TwoNodePoint(this, place, index);

    private string[] Channels()
    {
        GivenValues given = Experiment.Given;
        string[] channels =
            IsNetwork && !given.Has(ModelSettings.Channel)
                ? [ModelSettings.Collision]
                : [.. given.Of(ModelSettings.Channel).Select(value => value.Word!)];

        // With all four probabilities given, the presets no longer differ.
        return
            GridBlock.OverridesPreset(given)
            && channels.All(channel => channel is ModelSettings.Strong or ModelSettings.Weak)
            ? channels[..1]
            : channels;
    }
}
