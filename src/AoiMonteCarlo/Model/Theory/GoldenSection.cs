namespace AoiMonteCarlo.Model;

/// <summary>
/// Golden-section search: each step keeps (√5 − 1)/2 of the bracket. It allocates nothing, since it runs for every
/// point of a sweep.
/// </summary>
internal static class GoldenSection
{
    private const double Ratio = 0.6180339887498949;

    /// <summary>Where a function with one dip is least. Ties move towards <paramref name="low"/>.</summary>
    public static double Minimum(Func<double, double> function, double low, double high, int steps)
    {
        double left = high - Ratio * (high - low);
        double right = low + Ratio * (high - low);
        double atLeft = function(left);
        double atRight = function(right);
        for (int step = 0; step < steps; step++)
        {
            if (atLeft <= atRight)
            {
                (high, right, atRight) = (right, left, atLeft);
                left = high - Ratio * (high - low);
                atLeft = function(left);
            }
            else
            {
                (low, left, atLeft) = (left, right, atRight);
                right = low + Ratio * (high - low);
                atRight = function(right);
            }
        }

        return atLeft <= atRight ? left : right;
    }
}
