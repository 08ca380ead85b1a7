using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Anderson acceleration of x ← f(x). The next guess is Σ a(k)·f(x(k)) over the last few, where the a(k) sum to 1 and
/// make Σ a(k)·(f(x(k)) − x(k)) shortest. Its vectors have a fixed width, so that sums round alike on any processor.
/// </summary>
internal sealed class AndersonAcceleration(int memory)
{
    // The past of a longer vector would fill the memory.
    private const int MostLength = Limits.ProductStates / 3;

    // Keeps the mixture from resting on the rounding of changes that are nearly alike.
    private const double Ridge = 1e-10;

    // Each new step takes the place of the oldest.
    private readonly double[]?[] _results = new double[memory][];
    private readonly double[]?[] _changes = new double[memory][];
    private readonly double[,] _products = new double[memory, memory];
    private double[]? _guess;
    private int _steps;

    public void Forget() => _steps = 0;

    /// <summary>
    /// Turns what has become of the last guess into the next. The first call only takes a guess, and a very long vector
    /// is left as it is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double[] result)
    {
        if (result.Length > MostLength)
            return;
        if (_guess is double[] change)
        {
            for (int i = 0; i < change.Length; i++)
                change[i] = result[i] - change[i];
            Mix(result, change);
        }

        result.CopyTo(_guess ??= GC.AllocateUninitializedArray<double>(result.Length), 0);
    }

    /// <summary>Turns a result into the next guess, given the weighted change that led to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mix(double[] result, double[] change)
    {
        (int newest, int count) = (_steps % memory, Math.Min(++_steps, memory));
        result.CopyTo(_results[newest] ??= GC.AllocateUninitializedArray<double>(result.Length), 0);
        change.CopyTo(_changes[newest] ??= GC.AllocateUninitializedArray<double>(result.Length), 0);
        for (int step = 0; step < count; step++)
            _products[step, newest] = _products[newest, step] = Dot(_changes[step]!, change);
        double[] shares = Shares(count);
        for (int step = 0; step < count; step++)
        {
            if (step != newest)
                AddDifference(result, shares[step], _results[step]!, _results[newest]!);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(double[] left, double[] right)
    {
        (Vector256<double> sums, int i) = (default, 0);
        for (; i + Vector256<double>.Count <= left.Length; i += Vector256<double>.Count)
            sums += Vector256.Create(left, i) * Vector256.Create(right, i);
        double sum = sums[0] + sums[1] + sums[2] + sums[3];
        for (; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddDifference(double[] sums, double share, double[] one, double[] other)
    {
        int i = 0;
        for (; i + Vector256<double>.Count <= sums.Length; i += Vector256<double>.Count)
            (Vector256.Create(sums, i) + share * (Vector256.Create(one, i) - Vector256.Create(other, i))).CopyTo(
                sums,
                i
            );
        for (; i < sums.Length; i++)
            sums[i] += share * (one[i] - other[i]);
    }

    /// <summary>
    /// They sum to 1, and give the mixed change the least length. The matrix is positive definite, so Gauss–Jordan
    /// elimination needs no pivots, and is over before a library's would be compiled.
    /// </summary>
    private double[] Shares(int count)
    {
        double[,] matrix = (double[,])_products.Clone();
        double[] shares = new double[count];
        for (int row = 0; row < count; row++)
            (matrix[row, row], shares[row]) = ((1 + Ridge) * matrix[row, row], 1);
        for (int pivot = 0; pivot < count; pivot++)
        {
            for (int row = 0; row < count; row++)
            {
                double factor = row == pivot ? 0 : matrix[row, pivot] / matrix[pivot, pivot];
                for (int column = pivot; column < count; column++)
                    matrix[row, column] -= factor * matrix[pivot, column];
                shares[row] -= factor * shares[pivot];
            }
        }

        double total = 0;
        for (int row = 0; row < count; row++)
            total += shares[row] /= matrix[row, row];
        return double.IsNormal(total) ? Array.ConvertAll(shares, share => share / total) : new double[count];
    }
}
