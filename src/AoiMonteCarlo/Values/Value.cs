using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Values;

/// <summary>A value of a setting. A whole number is also held as an integer, as a seed outgrows a double.</summary>
internal readonly record struct Value(double Number, long Whole = 0, string? Word = null)
{
    public string Text => Word ?? Numbers.Text(Number);
}
