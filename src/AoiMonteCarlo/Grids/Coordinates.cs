using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

/// <summary>One value on each axis of a block.</summary>
internal readonly struct Coordinates(GridBlock block, Value[] values)
{
    public GridBlock Block => block;

    /// <summary>Null where the axis does not matter, or was not given and has no default.</summary>
    public Value? this[string key] => block.PositionOf(key) is int axis ? values[axis] : null;

    /// <inheritdoc cref="this[string]"/>
    public Value? this[Setting setting] => this[setting.Column];
}
