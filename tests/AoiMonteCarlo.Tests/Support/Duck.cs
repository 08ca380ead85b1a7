using DuckDB.NET.Data;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>DuckDB, as a reader and writer of Parquet that shares nothing with ours.</summary>
internal static class Duck
{
    public static List<object[]> Query(string sql)
    {
        using DuckDBConnection connection = new("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        using var reader = command.ExecuteReader();

        object Cell(int column) => reader.IsDBNull(column) ? null : reader.GetValue(column);
        List<object[]> rows = [];
        while (reader.Read())
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(Cell)]);
        return rows;
    }
}
