namespace AoiMonteCarlo.Plots.Charts;

/// <summary>A curve's place in the lists of colours, dashes and markers.</summary>
internal readonly record struct CurveStyle(int Colour, int Dash, int Marker)
{
    // The lengths of those lists.
    public const int Colours = 7;
    public const int Dashes = 5;
    public const int Markers = 5;

    /// <summary>
    /// With two columns that tell curves apart, the colour follows the first and the dash the second, or all the rest.
    /// Each curve is given by its values in those columns, with null where it ignores one.
    /// </summary>
    public static CurveStyle[] For(string?[][] curves)
    {
        if (curves[0].Length > 1)
        {
            string?[] first = Array.ConvertAll(curves, values => values[0]);
            string?[] rest = Array.ConvertAll(curves, AllButFirst);
            if ((Crossed(first, rest) ?? Crossed(rest, first)) is CurveStyle[] styles)
                return styles;
        }
        // Markers repeat after five curves, so from there the dash tells them apart in grey.
        return [.. curves.Select((_, i) => new CurveStyle(i % Colours, i / Markers, i % Markers))];
    }

    private static string? AllButFirst(string?[] values) =>
        values.Skip(1).All(value => value is null) ? null : string.Join('\n', values[1..]);

    /// <summary>Null if there are too few colours or dashes to tell every curve apart.</summary>
    private static CurveStyle[]? Crossed(string?[] byColour, string?[] byDash)
    {
        List<string?> colours = [.. byColour.Distinct()];
        List<string?> dashes = [.. byDash.OfType<string>().Distinct()];
        if (colours.Count > Colours || dashes.Count > Dashes)
            return null;
        // Two curves that share a colour or a dash get different markers, which a lone point and a grey print need.
        int stride = colours.Count % Markers == 0 ? 1 : colours.Count;
        CurveStyle[] styles = [.. byColour.Zip(byDash, Style)];
        return styles.Distinct().Count() == styles.Length ? styles : null;

        CurveStyle Style(string? colourValue, string? dashValue)
        {
            int colour = colours.IndexOf(colourValue);
            int dash = Math.Max(dashes.IndexOf(dashValue), 0);
            return new(colour, dash, (colour + stride * dash) % Markers);
        }
    }
}
