using AoiMonteCarlo.Plots.Charts;
using ScottPlot;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>The colours, dashes and markers of curves, in the plot and in the legend.</summary>
internal static class Looks
{
    // In the drawing's units of half a point: a marker is 4 points across, and its outline 0.6 points wide.
    public const float MarkerSize = 8;
    public const float MarkerOutline = 1.2f;

    // A pattern gives the lengths of ink and of gap in turn.
    public static readonly LinePattern Dotted = new([2, 3], 0, "dotted");
    public static readonly LinePattern Dashed = new([7, 4], 0, "dashed");
    public static readonly LinePattern DashDotted = new([9, 3, 2, 3], 0, "dash-dotted");

    private static readonly LinePattern[] Dashes =
    [
        LinePattern.Solid,
        Dashed,
        DashDotted,
        new([14, 4], 0, "long-dashed"),
        new([8, 3, 2, 3, 2, 3], 0, "dash-dot-dotted"),
    ];

    // Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
    // Their yellow is too faint on paper.
    private static readonly Color[] Palette = Array.ConvertAll(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"],
        Color.FromHex
    );

    private static readonly Color IdleColour = Color.FromHex("#D9D9D9");

    private static readonly (MarkerShape Filled, MarkerShape Hollow)[] Shapes =
    [
        (MarkerShape.FilledCircle, MarkerShape.OpenCircle),
        (MarkerShape.FilledSquare, MarkerShape.OpenSquare),
        (MarkerShape.FilledTriangleUp, MarkerShape.OpenTriangleUp),
        (MarkerShape.FilledDiamond, MarkerShape.OpenDiamond),
        (MarkerShape.FilledTriangleDown, MarkerShape.OpenTriangleDown),
    ];

    public static Color Colour(CurveStyle style) => Palette[style.Colour];

    /// <summary>
    /// A colour for each of up to 20 decisions. Idling is pale, and none is so dark as to hide a cross.
    /// </summary>
    public static Color[] OfChoices(string[] choices)
    {
        Color[] light = Palette[..^1];
        Queue<Color> free = new(choices.Length <= light.Length ? light : new ScottPlot.Palettes.Category20().Colors);
        return Array.ConvertAll(choices, choice => choice == DecisionChart.Idle ? IdleColour : free.Dequeue());
    }

    public static LinePattern Dash(CurveStyle style) => Dashes[style.Dash];

    public static MarkerShape FilledMarker(CurveStyle style) => Shapes[style.Marker].Filled;

    public static MarkerShape HollowMarker(CurveStyle style) => Shapes[style.Marker].Hollow;

    /// <summary>An entry of the legend. With a width of 0 it has no line.</summary>
    public static LegendItem Entry(string label, Color colour, MarkerShape shape, LinePattern pattern, float width) =>
        new()
        {
            LabelText = label,
            LineStyle = new()
            {
                Color = colour,
                Pattern = pattern,
                Width = width,
            },
            MarkerStyle = new(shape, MarkerSize, colour) { LineWidth = MarkerOutline },
        };
}
