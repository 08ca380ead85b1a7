namespace AoiMonteCarlo.Exact;

/// <summary>A state by its number, who sends there, and their share of the slots.</summary>
internal readonly record struct ChosenShare(int State, ulong Senders, double Share);

internal sealed record ChosenShares(StateSet States, ChosenShare[] Shares);
