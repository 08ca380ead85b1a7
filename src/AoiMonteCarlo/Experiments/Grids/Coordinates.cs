using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>One value on each axis of a block.</summary>
internal readonly struct Coordinates(GridBlock block, Value[] values)
{
    public GridBlock Block => block;

    /// <summary>Null where the scenario has no formulas.</summary>
    public PointValues? Known { get; } = block.Reads is null ? null : new(block, values);

    /// <summary>Null where the axis does not matter, or was not given and has no default.</summary>
    public Value? this[Setting setting] => At(setting.Column, place: 0);

    /// <summary>The value at a node of the key's table. Null as for a setting.</summary>
    public Value? At(string key, int place) =>
        block.PositionOf(key) is not int axis ? null
        : values[axis].Formula is null ? values[axis]
        : Known!.On(axis) is [Value all] ? all
        : Known.On(axis)[place];

    /// <summary>Whether a key's value differs between the nodes of its table.</summary>
    public bool Varies(string key) =>
        Known is not null && block.PositionOf(key) is int axis && Known.On(axis).Length > 1;

    /// <summary>The value before any formula is worked out.</summary>
    public Value? AsGiven(string key) => block.PositionOf(key) is int axis ? values[axis] : null;
}
