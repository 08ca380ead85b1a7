using AoiMonteCarlo.Kernels;

namespace AoiMonteCarlo.Measures;

/// <summary>A multiple of one of a replica's totals.</summary>
internal readonly record struct Term(int Total, double Factor = 1)
{
    public Term(Total total, double factor = 1)
        : this((int)total, factor) { }

    public Term(int node, NodeTotal total, double factor = 1)
        : this(TotalsLayout.Index(node, total), factor) { }
}

/// <summary>A sum of totals whose mean is zero by construction.</summary>
/// <param name="Terms">The sum.</param>
/// <param name="Unit">The level that one of its events weighs, if not 1. A control must stand for many events.</param>
internal readonly record struct Control(Term[] Terms, Term? Unit = null);
