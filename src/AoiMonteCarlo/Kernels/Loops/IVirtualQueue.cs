namespace AoiMonteCarlo.Kernels;

/// <summary>A two-node kernel whose virtual queue a trace can show.</summary>
internal interface IVirtualQueue
{
    double? FirstLane { get; }
}
