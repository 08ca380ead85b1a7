using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>A mean across replicas, with its standard error and degrees of freedom.</summary>
internal readonly record struct Estimate(double Mean, double StdError, int DegreesOfFreedom);

/// <summary>
/// Control variates across replicas. For controls C whose true mean is 0, the estimate is mean(Y) − β·mean(C), with β
/// from least squares. With no control it is the plain mean with Student's t. Every sum runs in replica order, so the
/// bits never depend on the machine.
/// </summary>
internal sealed class ReplicaRegression(int replicas)
{
    // Fewer replicas lose more to the regression's degrees of freedom than they can count on gaining.
    private const int LeastReplicas = 16;

    // Each slope is estimated too, and with fewer replicas for each its noise outweighs the gain.
    private const int ReplicasPerControl = 3;

    // A control of which the others leave less than this share adds only rounding error.
    private const double Collinear = 1e-9;

    // Orthonormal, centred controls, and each one's sample mean under the same transformation.
    private readonly List<(double[] Column, double Mean)> _basis = [];

    public int Controls => _basis.Count;

    /// <summary>Takes the values over as a control, unless they vary too little or add nothing.</summary>
    public bool TryAdd(double[] values, double leastVariance)
    {
        if (replicas < LeastReplicas || ReplicasPerControl * (Controls + 1) > replicas)
            return false;
        double mean = Centre(values);
        double squares = Dot(values, values);
        if (squares <= leastVariance * (replicas - 1))
            return false;
        mean -= Project(values);
        double left = Dot(values, values);
        if (left <= Collinear * squares)
            return false;
        double norm = Math.Sqrt(left);
        for (int i = 0; i < values.Length; i++)
            values[i] /= norm;
        _basis.Add((values, mean / norm));
        return true;
    }

    /// <summary>The mean of <paramref name="values"/>, which are replaced by their residuals.</summary>
    public Estimate Mean(Span<double> values)
    {
        double mean = Centre(values) - Project(values);
        double leverage = 1.0 / replicas;
        foreach ((_, double controlMean) in _basis)
            leverage += controlMean * controlMean;
        int degreesOfFreedom = replicas - 1 - Controls;
        return new(
            mean,
            degreesOfFreedom > 0 ? Math.Sqrt(Dot(values, values) / degreesOfFreedom * leverage) : double.NaN,
            degreesOfFreedom
        );
    }

    /// <summary>R = mean(Y) / mean(X). By the delta method its error is that of mean(Y − R·X) / mean(X).</summary>
    public Estimate Ratio(ReadOnlySpan<double> numerators, ReadOnlySpan<double> denominators, Span<double> residuals)
    {
        denominators.CopyTo(residuals);
        double denominator = Centre(residuals) - Project(residuals);
        numerators.CopyTo(residuals);
        double ratio = (Centre(residuals) - Project(residuals)) / denominator;
        for (int i = 0; i < residuals.Length; i++)
            residuals[i] = (numerators[i] - ratio * denominators[i]) / denominator;
        return Mean(residuals) with { Mean = ratio };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Centre(Span<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        double mean = sum / values.Length;
        foreach (ref double value in values)
            value -= mean;
        return mean;
    }

    /// <summary>Removes what the controls explain, and returns what they explain of the mean.</summary>
    private double Project(Span<double> centred)
    {
        double explained = 0;
        foreach ((double[] column, double mean) in _basis)
        {
            double slope = Dot(column, centred);
            explained += slope * mean;
            for (int i = 0; i < centred.Length; i++)
                centred[i] -= slope * column[i];
        }

        return explained;
    }
}
