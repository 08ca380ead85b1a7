namespace AoiMonteCarlo.Plots;

/// <summary>What a figure may show beside the estimates.</summary>
[Flags]
public enum Overlays
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The <c>theory</c> column.</summary>
    Theory = 1,

    /// <summary>The <c>lower_bound</c> and <c>upper_bound</c> columns.</summary>
    Bounds = 2,

    /// <summary>Exact values, solved for the points shown.</summary>
    Exact = 4,
}
