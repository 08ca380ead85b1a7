using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Tests.Kernels;

/// <summary>A slot loop whose frame lies across two pages can run at half its speed.</summary>
public class StackTests
{
    private const int Page = 4096;

    [Fact]
    public void The_slot_loop_has_the_same_place_in_a_page_however_deep_its_caller_is()
    {
        long[] places = [.. Enumerable.Range(0, 5).Select(step => PlaceUnder(bytes: 16 + 800 * step))];

        Assert.Single(places.Distinct());
    }

    private static long PlaceUnder(int bytes)
    {
        Span<byte> padding = stackalloc byte[bytes];
        StrongBox<long> place = new();
        Policy watching = Policy.ForTwoNodes("watching", _ => new Watching(place));
        Support.Experiments.Point("replicas 2 slots 10 warmup 0 threads 1").WithPolicy(watching).Run();
        return place.Value + padding[0];
    }

    private readonly struct Watching(StrongBox<long> place) : ITwoNodePolicy
    {
        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
        public MaskPair Decide(in TwoNodeWide slot)
        {
            byte local = 0;
            place.Value = Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref local) % Page;
            return default;
        }

        public void Observe(MaskPair sent, MaskPair delivered) { }
    }
}
