using AoiMonteCarlo.Exact;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// The optimal policies of a grid's latest models, which neighbouring points run or are compared with.
/// </summary>
internal sealed class RecentOptima
{
    // Each may take a few hundred megabytes.
    public const int Kept = 4;

    private readonly OrderedDictionary<string, Lazy<Optimum>> _byPoint = [];

    public Optimum Of(string point, Func<Optimum> find)
    {
        Lazy<Optimum> optimum;
        lock (_byPoint)
        {
            optimum = _byPoint.Remove(point, out Lazy<Optimum>? known) ? known : new(find);
            _byPoint.Add(point, optimum);
            if (_byPoint.Count > Kept)
                _byPoint.RemoveAt(0);
        }

        return optimum.Value;
    }
}
