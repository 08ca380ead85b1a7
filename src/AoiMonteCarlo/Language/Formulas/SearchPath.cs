namespace AoiMonteCarlo.Language;

/// <summary>The path of a depth-first search through formulas that read each other, which shows any cycle.</summary>
/// <param name="kind">What a message calls them, such as "these starts".</param>
internal sealed class SearchPath<T>(string kind, Func<T, string> title)
{
    private readonly List<T> _open = [];

    public IReadOnlyList<T> Open => _open;

    /// <summary>The words for the cycle that a step to <paramref name="next"/> would close, or null.</summary>
    public string? CycleThrough(T next)
    {
        if (_open.IndexOf(next) is not (>= 0 and int first))
            return null;

        IEnumerable<string> cycle = _open[first..].Append(next).Select(title);
        return $"{kind} wait for each other in a cycle: {string.Join(" -> ", cycle)}.";
    }

    public void Enter(T next) => _open.Add(next);

    public void Leave() => _open.RemoveAt(_open.Count - 1);
}
