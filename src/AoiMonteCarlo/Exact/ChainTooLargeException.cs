namespace AoiMonteCarlo.Exact;

/// <summary>The chain cannot be solved to the stated error within the bounds on time and memory.</summary>
internal sealed class ChainTooLargeException() : Exception("The Markov chain is too large to solve.");
