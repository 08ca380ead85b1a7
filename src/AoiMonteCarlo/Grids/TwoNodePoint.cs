using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

/// <summary>A point of the two-node model.</summary>
internal sealed class TwoNodePoint : Point
{
    private readonly TwoNodeModel _model;
    private PolicySettings _settings;
    private MetricKind? _q2Minimises;

    public TwoNodePoint(Grid grid, GridBlock.Coordinates place, long index)
        : base(grid, place, index)
    {
        _model = new(
            Number(KnownSettings.Lambda),
            Number(KnownSettings.Delta),
            DefineChannel(),
            Capacity(place[KnownSettings.QueueCapacity]),
            Capacity(place[KnownSettings.BatteryCapacity])
        );
        Define(KnownSettings.Lambda, _model.Lambda);
        Define(KnownSettings.Delta, _model.Delta);
        Define(KnownSettings.QueueCapacity, _model.QueueCapacity);
        Define(KnownSettings.BatteryCapacity, _model.BatteryCapacity);
        _settings = Policy.Kind == PolicyKind.RandomAccess ? DefineRandomAccess() : DefinePolicy();
    }

    public override Metric[] Metrics => Grid.Rules.TwoNodeMetrics.Metrics;

    public override void Validate()
    {
        _model.Channel.Validate();
        if (Policy.Kind == PolicyKind.DppPeakAge)
            VirtualQueueScale.For(_settings.V, _settings.AlphaMax);
    }

    /// <summary>The search for the best q2 waits until now, so that listing a grid's points stays cheap.</summary>
    public override TwoNodePlan Plan(CancellationToken cancellation)
    {
        if (_q2Minimises is MetricKind metric)
        {
            _settings = _settings with
            {
                Q2 = BestQ2.Find(_model, _settings.Q1, Number(KnownSettings.Xi), metric, cancellation),
            };
            _q2Minimises = null;
            Report(KnownSettings.Q2.Column, _settings.Q2);
        }

        return new(_model, _settings, Policy.TwoNodes!, Grid.Rules);
    }

    private double Number(Setting setting) => Place[setting]!.Value.Number;

    private Channel DefineChannel()
    {
        Channel channel;
        Action<Setting, double?> put = Define;
        if (Place.Block.Preset == KnownSettings.Rayleigh)
        {
            double first = Place[KnownSettings.Threshold1]?.Number ?? Number(KnownSettings.Threshold),
                second = Place[KnownSettings.Threshold2]?.Number ?? Number(KnownSettings.Threshold);
            channel = Channel.Rayleigh(
                Link.FromDecibels(Number(KnownSettings.Snr1), first),
                Link.FromDecibels(Number(KnownSettings.Snr2), second)
            );
            Define(KnownSettings.Snr1, Number(KnownSettings.Snr1));
            Define(KnownSettings.Snr2, Number(KnownSettings.Snr2));
            Define(KnownSettings.Threshold1, first);
            Define(KnownSettings.Threshold2, second);
            Report(KnownSettings.Threshold.Column, first == second ? first : null);

            // Derived values stay out of the point string, since their last bits differ between platforms.
            put = (setting, value) => Report(setting.Column, value);
        }
        else
        {
            Channel preset = Place.Block.Preset == KnownSettings.Strong ? Channel.Strong : Channel.Weak;
            channel = Channel.Independent(
                Place[KnownSettings.P1Alone]?.Number ?? preset.P1Alone,
                Place[KnownSettings.P1Together]?.Number ?? preset.P1Together,
                Place[KnownSettings.P2Alone]?.Number ?? preset.P2Alone,
                Place[KnownSettings.P2Together]?.Number ?? preset.P2Together
            );
            channel = channel with { PBoth = Place[KnownSettings.PBoth]?.Number ?? channel.PBoth };
        }

        put(KnownSettings.P1Alone, channel.P1Alone);
        put(KnownSettings.P1Together, channel.P1Together);
        put(KnownSettings.P2Alone, channel.P2Alone);
        put(KnownSettings.P2Together, channel.P2Together);
        put(KnownSettings.PBoth, channel.PBoth);
        return channel;
    }

    private PolicySettings DefineRandomAccess()
    {
        Value? given = Place[KnownSettings.Q2];
        double q1 = Number(KnownSettings.Q1),
            q2 = given?.Number ?? new TwoNodeAnalysis(_model).OptimalQ2(q1, Number(KnownSettings.Xi));
        Define(KnownSettings.Q1, q1);
        if (given?.Word is string search)
        {
            _q2Minimises = search == KnownSettings.BestAoi ? MetricKind.Aoi : MetricKind.PeakAoi;
            Identify(search);
        }
        else
        {
            Report(KnownSettings.Q2.Column, q2);
            Identify(KnownSettings.Q2.Column, Math.Round(q2, 14));
        }

        // Where ξ is swept it tells points apart even if it leaves q2 as it is.
        if (Place[KnownSettings.Xi]?.Number is double xi)
        {
            Report(KnownSettings.Xi.Column, xi);
            if (Numbers.Text(xi) != KnownSettings.Xi.Default)
                Identify(KnownSettings.Xi.Column, xi);
        }

        return new(PolicyKind.RandomAccess) { Q1 = q1, Q2 = q2 };
    }
}
