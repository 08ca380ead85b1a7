using System.Globalization;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Input;

/// <summary>
/// An interpolated string whose numbers are the same in every culture. Unlike a <see cref="FormattableString"/>, it
/// can be written in several pieces joined by +.
/// </summary>
[InterpolatedStringHandler]
internal ref struct InvariantText(int literalLength, int formattedCount)
{
    private DefaultInterpolatedStringHandler _text = new(literalLength, formattedCount, CultureInfo.InvariantCulture);

    public void AppendLiteral(string text) => _text.AppendLiteral(text);

    public void AppendFormatted<T>(T value, string? format = null) => _text.AppendFormatted(value, format);

    public override string ToString() => _text.ToString();
}
