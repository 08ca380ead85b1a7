using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>A column of the result table. <see cref="PerPoint"/> says that all rows of a point share a value.</summary>
internal abstract record Column(string Name, bool PerPoint)
{
    public abstract object? Value(ResultRow row);
}

internal sealed record Column<T>(string Name, bool PerPoint, Func<ResultRow, T> Get) : Column(Name, PerPoint)
{
    public override object? Value(ResultRow row) => Get(row);
}

/// <summary>A column that another program added. It can be shown, tested and plotted, and parts no points.</summary>
internal readonly record struct AddedColumn(string Name, ValueKind Kind);
