namespace AoiMonteCarlo.Exact;

/// <summary>A formula that every row rests on goes wrong in a state that can be reached.</summary>
internal sealed class FaultException(string words) : Exception(words);
