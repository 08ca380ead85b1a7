using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>A point of a grid, as its policy sees it.</summary>
internal interface IPoint
{
    IReadOnlyList<NetworkNode> Nodes { get; }

    /// <summary>What formulas do in each slot. Null where they do nothing.</summary>
    SlotProgram? Program { get; }

    /// <summary>The <see cref="Program"/> with this point's values.</summary>
    ProgramPoint? Formulas { get; }

    /// <summary>Null where the setting is no axis here, or was not given and has no default.</summary>
    Value? this[Setting setting] { get; }

    /// <summary>The value of an axis that has a default.</summary>
    double Number(Setting setting);

    /// <summary>Fills a column, and leaves the <c>point</c> string as it is.</summary>
    void Report(Setting setting, double? value);

    /// <summary>Adds to the <c>point</c> string. Stored files rely on what is added, and on its order.</summary>
    void Identify(string name, double value = 0);

    /// <summary>Fills a column and, unless the value is null, adds it to the <c>point</c> string.</summary>
    void Define(Setting setting, double? value);
}

internal interface ITwoNodePoint : IPoint
{
    TwoNodeModel Model { get; }
}

internal interface INetworkPoint : IPoint
{
    /// <summary>The default of <c>max_senders</c>, known without the work of building <see cref="Model"/>.</summary>
    int UsualSenders { get; }

    NetworkModel Model { get; }

    /// <summary>The nodes in the model's order. A table whose nodes differ is one for each.</summary>
    IReadOnlyList<NodeTable> Tables { get; }
}

/// <summary>The nodes of one <c>[[node]]</c> table at a point. They differ only in their names.</summary>
/// <param name="Nodes">One or more.</param>
/// <param name="Given">A key's value, or null if the table does not give it.</param>
internal sealed record NodeTable(string Name, NetworkNode[] Nodes, Func<Setting, Value?> Given)
{
    /// <summary>The value of a key that has a default.</summary>
    public double Number(Setting key) => (Given(key) ?? key.DefaultValues[0]).Number;

    /// <summary>A value for each node of a network, from one for each table.</summary>
    public static T[] ForEachNode<T>(IEnumerable<NodeTable> tables, Func<NodeTable, T> value) =>
        [.. tables.SelectMany(table => Enumerable.Repeat(value(table), table.Nodes.Length))];
}
