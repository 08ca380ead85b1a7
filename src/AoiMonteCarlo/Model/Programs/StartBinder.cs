using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>
/// Checks variables' first values. One may draw, and another variable that it names is at its start too.
/// </summary>
internal sealed class StartBinder(Binder binder)
{
    private readonly Dictionary<(Op Variable, bool IsLoaded), BoundFormula> _starts = [];
    private readonly SearchPath<Op> _path = new("these starts", variable => ((Definition)variable.Subject!).Key);

    /// <summary>Its value reads nothing but draws and what is known before the run.</summary>
    /// <exception cref="ExperimentException">It has a mistake.</exception>
    public BoundFormula Of(Op variable, bool isLoaded)
    {
        if (_starts.TryGetValue((variable, isLoaded), out BoundFormula? start))
            return start;

        Definition entry = (Definition)variable.Subject!;
        Formula formula = (isLoaded ? entry.Loaded : null) ?? entry.Start!;
        if (_path.CycleThrough(variable) is string cycle)
            throw formula.Refuse($"{cycle}");

        _path.Enter(variable);
        start = binder.BindStart(entry, formula, variable.Table);
        Op value = binder.Graph.Replacing(start.Value, op =>
            op.Operation == Operation.Variable ? Of(op, isLoaded).Value : null
        );
        _path.Leave();
        return _starts[(variable, isLoaded)] = start with { Value = value };
    }
}
