namespace AoiMonteCarlo.Numerics;

/// <summary>A choice made when a kernel is compiled, so that the slot loop has no test for it.</summary>
internal interface ISwitch
{
    static abstract bool IsOn { get; }
}

internal struct On : ISwitch
{
    public static bool IsOn => true;
}

internal struct Off : ISwitch
{
    public static bool IsOn => false;
}
