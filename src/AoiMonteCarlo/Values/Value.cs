namespace AoiMonteCarlo.Values;

/// <summary>A value of a setting. A whole number is also held as an integer, since a seed is too long for a double.
/// </summary>
internal readonly record struct Value(double Number, long Whole = 0, string? Word = null);
