using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>The slots in which a data node, a sensor and both kinds sent.</summary>
internal struct SendCounts
{
    public Vector<int> Data;
    public Vector<int> Sensor;
    public Vector<int> Both;

    /// <summary>Takes a slot's number of senders of each kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add<TWidth>(Vector<int> data, Vector<int> sensors)
        where TWidth : struct, ILaneWidth
    {
        data = TWidth.GreaterThan(data, Vector<int>.Zero);
        sensors = TWidth.GreaterThan(sensors, Vector<int>.Zero);
        Data = TWidth.Subtract(Data, data);
        Sensor = TWidth.Subtract(Sensor, sensors);
        Both = TWidth.Subtract(Both, data & sensors);
    }
}
