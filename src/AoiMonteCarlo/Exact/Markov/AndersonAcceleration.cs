using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Anderson acceleration of x ← f(x). The next guess is Σ a(k)·f(x(k)) over the last few, where the a(k) sum to 1 and
/// make Σ a(k)·(f(x(k)) − x(k)) shortest.
/// </summary>
internal sealed class AndersonAcceleration(int memory)
{
    // Keeps the mixture from resting on the rounding of changes that are nearly alike.
    private const double Ridge = 1e-10;

    private readonly List<(double[] Result, double[] Change)> _past = [];

    public void Forget() => _past.Clear();

    /// <summary>The next guess, from a result and the weighted change that led to it. It keeps both arrays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Next(double[] result, double[] change)
    {
        if (_past.Count == memory)
            _past.RemoveAt(0);
        _past.Add((result, change));
        double[] mixed = new double[result.Length];
        foreach ((double share, double[] past) in Shares().Zip(_past.Select(step => step.Result)))
        {
            for (int i = 0; i < mixed.Length; i++)
                mixed[i] += share * (past[i] - result[i]);
        }

        for (int i = 0; i < mixed.Length; i++)
            mixed[i] += result[i];
        return mixed;
    }

    /// <summary>They sum to 1, and give the mixed change the least length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Shares()
    {
        int count = _past.Count;
        double[,] products = new double[count, count];
        for (int row = 0; row < count; row++)
        {
            for (int column = 0; column <= row; column++)
                products[row, column] = products[column, row] = ReplicaRegression.Dot(
                    _past[row].Change,
                    _past[column].Change
                );
            products[row, row] *= 1 + Ridge;
        }

        MathNet.Numerics.LinearAlgebra.Vector<double> shares = Matrix<double>
            .Build.DenseOfArray(products)
            .Solve(CreateVector.Dense(count, 1.0));
        double total = shares.Sum();
        return double.IsNormal(total) ? [.. shares / total] : new double[count];
    }
}
