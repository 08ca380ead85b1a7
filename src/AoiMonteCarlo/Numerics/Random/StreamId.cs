using System.Buffers.Binary;
using System.IO.Hashing;

namespace AoiMonteCarlo.Numerics;

/// <summary>The part of a run that a stream serves. The numbers are part of the stream version.</summary>
internal enum Phase
{
    Measure = 0,
    Warmup = 1,
    Pilot = 2,
    SizingWarmup = 3,
    Sizing = 4,

    // A variable's start is drawn once for both phases of a run.
    Start = 5,
    PilotStart = 6,
    SizingStart = 7,
}

/// <summary>What a stream decides. The numbers are part of the stream version.</summary>
internal enum Purpose
{
    Arrivals = 0,
    Channel = 1,
    Fading = 2,
    Policy = 3,
    Formula = 4,

    /// <summary>A node's own successes, on a collision channel that takes several senders.</summary>
    Link = 5,

    /// <summary>The updates that arrive at a sensor which does not sample at will.</summary>
    Updates = 6,
}

/// <summary>The user's seed, and a salt that is 0 unless points are to be independent.</summary>
internal readonly record struct SeedKey(long Seed, ulong Salt = 0);

/// <summary>What the starts of some replicas are drawn from. They are numbered from the first.</summary>
internal readonly record struct StartSeeds(SeedKey Key, long FirstReplica, Phase Phase)
{
    /// <summary>For a run that has this phase.</summary>
    public static StartSeeds For(SeedKey key, long firstReplica, Phase phase) =>
        new(
            key,
            firstReplica,
            phase switch
            {
                Phase.Pilot => Phase.PilotStart,
                Phase.SizingWarmup or Phase.Sizing => Phase.SizingStart,
                _ => Phase.Start,
            }
        );

    /// <summary>A stream's one draw, from 0 up to 1. Its seed is a hash already.</summary>
    public double Uniform(StreamId stream, int lane) =>
        (uint)stream.InitialState(Key, FirstReplica + lane, Phase) / (double)(1L << 32);
}

/// <summary>One of a replica's independent streams.</summary>
/// <param name="Purpose">What it decides.</param>
/// <param name="Index">A node's or a coin's number.</param>
/// <param name="Place">For a draw in a formula, a hash of where it is written.</param>
internal readonly record struct StreamId(Purpose Purpose, int Index = 0, ulong Place = 0)
{
    /// <summary>Raised by any change to the numbers that a seed gives.</summary>
    public const int Version = 1;

    /// <summary>Where only a lone sender can succeed, one draw serves every node.</summary>
    public static StreamId OfCollision(int node, int capacity) =>
        capacity == 1 ? new(Purpose.Channel) : new(Purpose.Link, node);

    /// <summary>All 128 bits of a generator's state. Nothing here knows the lane, the thread or the grid.</summary>
    public UInt128 InitialState(SeedKey key, long replica, Phase phase)
    {
        Span<byte> bytes = stackalloc byte[44];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, key.Seed);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes[8..], key.Salt);
        BinaryPrimitives.WriteInt64LittleEndian(bytes[16..], replica);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[24..], (int)phase);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[28..], (int)Purpose);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[32..], Index);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes[36..], Place);
        UInt128 state = XxHash128.HashToUInt128(Purpose == Purpose.Formula ? bytes : bytes[..36]);
        return state == UInt128.Zero ? UInt128.One : state;
    }
}
