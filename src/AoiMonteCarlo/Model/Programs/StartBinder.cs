using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>
/// Checks variables' first values. One may draw, and another variable that it names is at its start too.
/// </summary>
internal sealed class StartBinder(Binder binder)
{
    private readonly Dictionary<(Op Variable, bool IsLoaded), BoundFormula> _starts = [];
    private readonly List<Op> _open = [];

    /// <summary>Its value reads nothing but draws and what is known before the run.</summary>
    /// <exception cref="ExperimentException">It has a mistake.</exception>
    public BoundFormula Of(Op variable, bool isLoaded)
    {
        if (_starts.TryGetValue((variable, isLoaded), out BoundFormula? start))
            return start;

        Definition entry = (Definition)variable.Subject!;
        Formula formula = (isLoaded ? entry.Loaded : null) ?? entry.Start!;
        if (_open.IndexOf(variable) is >= 0 and int first)
        {
            IEnumerable<string> cycle = _open[first..].Append(variable).Select(each => ((Definition)each.Subject!).Key);
            throw formula.Refuse($"these starts wait for each other in a cycle: {string.Join(" -> ", cycle)}.");
        }

        _open.Add(variable);
        start = binder.BindStart(entry, formula, variable.Table);
        Op value = binder.Graph.Replacing(start.Value, op =>
            op.Operation == Operation.Variable ? Of(op, isLoaded).Value : null
        );
        _open.RemoveAt(_open.Count - 1);
        return _starts[(variable, isLoaded)] = start with { Value = value };
    }
}
