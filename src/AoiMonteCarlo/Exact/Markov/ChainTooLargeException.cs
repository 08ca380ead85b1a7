namespace AoiMonteCarlo.Exact;

/// <summary>The chain cannot be solved to the stated error within the bounds on time and memory.</summary>
/// <param name="cause">What is too large, in words for the user.</param>
internal sealed class ChainTooLargeException(string cause = "the Markov chain is too large to solve")
    : Exception(cause);
