using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>A point as the simulation needs it.</summary>
/// <param name="Plan">Its model and policy.</param>
/// <param name="StartsLoaded">Whether it starts from full stores and not from empty ones.</param>
/// <param name="Slots">The least slots that a replica measures.</param>
/// <param name="CountsAsProgress">False for a point that is run only to be compared with.</param>
internal sealed record PlannedPoint(PointPlan Plan, bool StartsLoaded, long Slots, bool CountsAsProgress);

/// <summary>What was found at a point, with a finding for each metric. An exact solution has no size.</summary>
internal sealed record PointOutcome(
    PointPlan Plan,
    Finding[] Findings,
    RunSize? Size = null,
    double[][]? ReplicaValues = null
);
