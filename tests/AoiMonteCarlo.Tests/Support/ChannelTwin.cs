using System.Numerics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>A network's channel in one replica, straight from its definition.</summary>
internal sealed class ChannelTwin(NetworkModel model, long seed, int replica, Func<int, double> successAlone)
{
    private readonly ScalarStream _shared = new(seed, replica, phase: 0, ScalarStream.Channel, index: 0);

    private readonly ScalarStream[] _own =
    [
        .. model.Nodes.Select(
            (_, i) =>
                new ScalarStream(seed, replica, phase: 0, model.IsFading ? ScalarStream.Fading : ScalarStream.Link, i)
        ),
    ];

    /// <summary>Whether the senders leave each other's success as it is alone.</summary>
    public bool AreUndisturbed(int[] senders) => !model.IsFading && senders.Length <= (model.Capacity ?? 1);

    /// <summary>Draws a slot.</summary>
    public int[] Heard(int[] senders)
    {
        if (model.IsFading)
            return HeardUnderFading(senders);

        uint shared = _shared.NextPlace();
        if (model.Pair is Channel pair)
        {
            bool Sends(NodeKind kind) => senders.Any(i => model.Nodes[i].Kind == kind);
            var heard = TwoNodeTwin.Deliver(pair, new(Sends(NodeKind.Data), Sends(NodeKind.Sensor)), shared);
            return [.. senders.Where(i => model.Nodes[i].IsSensor ? heard.Sensor : heard.Data)];
        }

        uint[] places = [.. _own.Select(stream => model.Capacity == 1 ? shared : stream.NextPlace())];
        return [.. senders.Where(i => places[i] < ScalarStream.Width(Success(i, senders)))];
    }

    public double Success(int i, int[] senders)
    {
        double success = successAlone(i);
        if (model.Pair is Channel pair && senders.Length == 2)
            return model.Nodes[i].IsSensor ? pair.P2Together : pair.P1Together;

        if (!model.IsFading)
            return AreUndisturbed(senders) ? success : 0;

        Link link = model.Nodes[i].Link;
        foreach (int other in senders.Where(other => other != i))
            success *= 1 / (1 + link.Threshold * model.Nodes[other].Link.Snr / link.Snr);

        return success;
    }

    private int[] HeardUnderFading(int[] senders)
    {
        float Gain(int i) => Exponential.FromDraw(new Vector<int>((int)_own[i].NextBits()))[0];
        double[] power = [.. model.Nodes.Select((node, i) => Gain(i) * node.Link.Snr)];

        double Interference(int i) => senders.Where(other => other != i).Sum(other => power[other]);
        return [.. senders.Where(i => power[i] >= model.Nodes[i].Link.Threshold * (1 + Interference(i)))];
    }
}
