using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo.Experiments;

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
            Number(Settings.Lambda),
            Number(Settings.Delta),
            DefineChannel(),
            Capacity(place[Settings.QueueCapacity]),
            Capacity(place[Settings.BatteryCapacity])
        );
        Define(Settings.Lambda, _model.Lambda);
        Define(Settings.Delta, _model.Delta);
        Define(Settings.QueueCapacity, _model.QueueCapacity);
        Define(Settings.BatteryCapacity, _model.BatteryCapacity);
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
                Q2 = BestQ2.Find(_model, _settings.Q1, Number(Settings.Xi), metric, cancellation),
            };
            _q2Minimises = null;
            Report(Settings.Q2.Column, _settings.Q2);
        }

        return new(_model, _settings, Policy.TwoNodes!, Grid.Rules);
    }

    private double Number(Setting setting) => Place[setting]!.Value.Number;

    private Channel DefineChannel()
    {
        Channel channel;
        Action<Setting, double?> put = Define;
        if (Place.Block.Preset == Settings.Rayleigh)
        {
            double first = Place[Settings.Threshold1]?.Number ?? Number(Settings.Threshold),
                second = Place[Settings.Threshold2]?.Number ?? Number(Settings.Threshold);
            channel = Channel.Rayleigh(
                Link.FromDecibels(Number(Settings.Snr1), first),
                Link.FromDecibels(Number(Settings.Snr2), second)
            );
            Define(Settings.Snr1, Number(Settings.Snr1));
            Define(Settings.Snr2, Number(Settings.Snr2));
            Define(Settings.Threshold1, first);
            Define(Settings.Threshold2, second);
            Report(Settings.Threshold.Column, first == second ? first : null);

            // Derived values stay out of the point string, since their last bits differ between platforms.
            put = (setting, value) => Report(setting.Column, value);
        }
        else
        {
            Channel preset = Place.Block.Preset == Settings.Strong ? Channel.Strong : Channel.Weak;
            channel = Channel.Independent(
                Place[Settings.P1Alone]?.Number ?? preset.P1Alone,
                Place[Settings.P1Together]?.Number ?? preset.P1Together,
                Place[Settings.P2Alone]?.Number ?? preset.P2Alone,
                Place[Settings.P2Together]?.Number ?? preset.P2Together
            );
            channel = channel with { PBoth = Place[Settings.PBoth]?.Number ?? channel.PBoth };
        }

        put(Settings.P1Alone, channel.P1Alone);
        put(Settings.P1Together, channel.P1Together);
        put(Settings.P2Alone, channel.P2Alone);
        put(Settings.P2Together, channel.P2Together);
        put(Settings.PBoth, channel.PBoth);
        return channel;
    }

    private PolicySettings DefineRandomAccess()
    {
        Value? given = Place[Settings.Q2];
        double q1 = Number(Settings.Q1),
            q2 = given?.Number ?? new TwoNodeAnalysis(_model).OptimalQ2(q1, Number(Settings.Xi));
        Define(Settings.Q1, q1);
        if (given?.Word is string search)
        {
            _q2Minimises = search == Settings.BestAoi ? MetricKind.Aoi : MetricKind.PeakAoi;
            Identify(search);
        }
        else
        {
            Report(Settings.Q2.Column, q2);
            Identify(Settings.Q2.Column, Math.Round(q2, 14));
        }

        // Where ξ is swept it tells points apart even if it leaves q2 as it is.
        if (Place[Settings.Xi]?.Number is double xi)
        {
            Report(Settings.Xi.Column, xi);
            if (Numbers.Text(xi) != Settings.Xi.Default)
                Identify(Settings.Xi.Column, xi);
        }

        return new(PolicyKind.RandomAccess) { Q1 = q1, Q2 = q2 };
    }
}
