namespace AoiMonteCarlo.Exact;

/// <summary>
/// What all choices reach within some cut-offs. The best may keep off a cut-off only because that is there.
/// </summary>
/// <param name="Passes">By part, whether any takes it past its cut-off.</param>
/// <param name="Limit">The most states that such a process may have.</param>
/// <param name="Gain">The least average cost as its solver has it, without the objective's offset.</param>
/// <param name="IsCertain">If not, rounding may hide a lower one.</param>
internal sealed record ChoiceReach(bool[] Passes, int States, int Limit, double Gain, bool IsCertain);
