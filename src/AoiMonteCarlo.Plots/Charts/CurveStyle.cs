namespace AoiMonteCarlo.Plots.Charts;

/// <summary>A curve's place in the lists of colours, dashes and markers.</summary>
internal readonly record struct CurveStyle(int Colour, int Dash, int Marker)
{
    public const int Colours = 7,
        Dashes = 5,
        Markers = 5;

    /// <summary>
    /// With two columns that tell curves apart, the colour follows the first and the dash the second, or all the rest.
    /// Each curve is given by its values in those columns, with null where it ignores one.
    /// </summary>
    public static CurveStyle[] For(string?[][] curves)
    {
        if (curves[0].Length > 1)
        {
            string?[] first = Array.ConvertAll(curves, values => values[0]);
            string?[] rest = Array.ConvertAll(curves, values =>
                values.Skip(1).All(value => value is null) ? null : string.Join('\n', values[1..])
            );
            if ((Crossed(first, rest) ?? Crossed(rest, first)) is CurveStyle[] styles)
                return styles;
        }
        // Markers repeat after five curves, so from there the dash tells them apart in grey.
        return [.. curves.Select((_, i) => new CurveStyle(i % Colours, i / Markers, i % Markers))];
    }

    /// <summary>Null if there are too few colours or dashes to tell every curve apart.</summary>
    private static CurveStyle[]? Crossed(string?[] byColour, string?[] byDash)
    {
        List<string?> colours = [.. byColour.Distinct()],
            dashes = [.. byDash.OfType<string>().Distinct()];
        // Two curves that share a colour or a dash get different markers, which a lone point and a grey print need.
        int stride = colours.Count % Markers == 0 ? 1 : colours.Count;
        CurveStyle[] styles =
        [
            .. byColour
                .Zip(byDash, (colour, dash) =>
                    (Colour: colours.IndexOf(colour), Dash: Math.Max(dashes.IndexOf(dash), 0))
                )
                .Select(place => new CurveStyle(
                    place.Colour,
                    place.Dash,
                    (place.Colour + stride * place.Dash) % Markers
                )),
        ];
        return colours.Count <= Colours && dashes.Count <= Dashes && styles.Distinct().Count() == styles.Length
            ? styles
            : null;
    }
}
