using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>A value of a setting. A whole number is also held as an integer, as a seed outgrows a double.</summary>
/// <remarks>One with a <see cref="Formula"/> has its number only at a point.</remarks>
internal readonly record struct Value(double Number, long Whole = 0, string? Word = null, Formula? Formula = null)
{
    public string Text => Word ?? Formula?.Text ?? Numbers.Text(Number);

    public bool IsNumber => Word is null && Formula is null;
}
