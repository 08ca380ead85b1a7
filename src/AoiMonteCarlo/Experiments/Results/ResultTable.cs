using System.Collections;
using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo;

/// <summary>The rows of an experiment: one for each point, metric and node, in the grid's order.</summary>
public sealed class ResultTable : IReadOnlyList<ResultRow>
{
    private readonly ResultRow[] _rows;

    internal ResultTable(Manifest? manifest, ResultColumns columns, ResultRow[] rows) =>
        (Manifest, Columns, _rows) = (manifest, columns, rows);

    /// <summary>Whether these are only the points that an unfinished run has so far.</summary>
    public bool IsPartial { get; internal init; }

    /// <inheritdoc/>
    public int Count => _rows.Length;

    internal ResultColumns Columns { get; }

    /// <summary>Null for a file whose metadata another program has dropped.</summary>
    internal Manifest? Manifest { get; }

    /// <inheritdoc/>
    public ResultRow this[int index] => _rows[index];

    /// <inheritdoc/>
    public IEnumerator<ResultRow> GetEnumerator() => ((IEnumerable<ResultRow>)_rows).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
