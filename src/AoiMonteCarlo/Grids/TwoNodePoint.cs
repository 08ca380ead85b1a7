using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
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
            Number(ModelSettings.Lambda),
            Number(ModelSettings.Delta),
            DefineChannel(),
            Capacity(place[ModelSettings.QueueCapacity]),
            Capacity(place[ModelSettings.BatteryCapacity])
        );
        Define(ModelSettings.Lambda, _model.Lambda);
        Define(ModelSettings.Delta, _model.Delta);
        Define(ModelSettings.QueueCapacity, _model.QueueCapacity);
        Define(ModelSettings.BatteryCapacity, _model.BatteryCapacity);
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
                Q2 = BestQ2.Find(_model, _settings.Q1, Number(PolicyParameters.Xi), metric, cancellation),
            };
            _q2Minimises = null;
            Report(PolicyParameters.Q2.Column, _settings.Q2);
        }

        return new(_model, _settings, Policy.TwoNodes!, Grid.Rules);
    }

    private double Number(Setting setting) => Place[setting]!.Value.Number;

    private Channel DefineChannel()
    {
        Channel channel;
        Action<Setting, double?> put = Define;
        if (Place.Block.Preset == ModelSettings.Rayleigh)
        {
            double first = Place[ModelSettings.Threshold1]?.Number ?? Number(ModelSettings.Threshold),
                second = Place[ModelSettings.Threshold2]?.Number ?? Number(ModelSettings.Threshold);
            channel = Channel.Rayleigh(
                Link.FromDecibels(Number(ModelSettings.Snr1), first),
                Link.FromDecibels(Number(ModelSettings.Snr2), second)
            );
            Define(ModelSettings.Snr1, Number(ModelSettings.Snr1));
            Define(ModelSettings.Snr2, Number(ModelSettings.Snr2));
            Define(ModelSettings.Threshold1, first);
            Define(ModelSettings.Threshold2, second);
            Report(ModelSettings.Threshold.Column, first == second ? first : null);

            // Derived values stay out of the point string, since their last bits differ between platforms.
            put = (setting, value) => Report(setting.Column, value);
        }
        else
        {
            Channel preset = Place.Block.Preset == ModelSettings.Strong ? Channel.Strong : Channel.Weak;
            channel = Channel.Independent(
                Place[ModelSettings.P1Alone]?.Number ?? preset.P1Alone,
                Place[ModelSettings.P1Together]?.Number ?? preset.P1Together,
                Place[ModelSettings.P2Alone]?.Number ?? preset.P2Alone,
                Place[ModelSettings.P2Together]?.Number ?? preset.P2Together
            );
            channel = channel with { PBoth = Place[ModelSettings.PBoth]?.Number ?? channel.PBoth };
        }

        put(ModelSettings.P1Alone, channel.P1Alone);
        put(ModelSettings.P1Together, channel.P1Together);
        put(ModelSettings.P2Alone, channel.P2Alone);
        put(ModelSettings.P2Together, channel.P2Together);
        put(ModelSettings.PBoth, channel.PBoth);
        return channel;
    }

    private PolicySettings DefineRandomAccess()
    {
        Value? given = Place[PolicyParameters.Q2];
        double q1 = Number(PolicyParameters.Q1),
            q2 = given?.Number ?? new TwoNodeAnalysis(_model).OptimalQ2(q1, Number(PolicyParameters.Xi));
        Define(PolicyParameters.Q1, q1);
        if (given?.Word is string search)
        {
            _q2Minimises = search == PolicyParameters.BestAoi ? MetricKind.Aoi : MetricKind.PeakAoi;
            Identify(search);
        }
        else
        {
            Report(PolicyParameters.Q2.Column, q2);
            Identify(PolicyParameters.Q2.Column, Math.Round(q2, 14));
        }

        // Where ξ is swept it tells points apart even if it leaves q2 as it is.
        if (Place[PolicyParameters.Xi]?.Number is double xi)
        {
            Report(PolicyParameters.Xi.Column, xi);
            if (Numbers.Text(xi) != PolicyParameters.Xi.Default)
                Identify(PolicyParameters.Xi.Column, xi);
        }

        return new(PolicyKind.RandomAccess) { Q1 = q1, Q2 = q2 };
    }
}
