using Adjoint.Forward.Algebra;
using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Stepping;

/// <summary>Steps of an implicit-explicit Runge-Kutta scheme.</summary>
internal sealed class RungeKuttaStepper(SplitSystem system, RungeKuttaScheme scheme, int degree) : Stepper(system)
{
    private readonly double[][] explicitRates = new double[scheme.Stages][], implicitRates = new double[scheme.Stages][];
    private readonly double[] known = new double[system.Size], change = new double[system.Size], zero = new double[system.Size];
    private readonly double[]?[] spareExplicit = new double[scheme.Stages][], spareImplicit = new double[scheme.Stages][];
    private readonly List<Sample> samples = [];
    private double[]? spareStage;

    public override (TimeStep Step, History? History) Advance(in Interval interval, double[] state, History? history)
    {
        (Tableau f, Tableau g) = (scheme.Explicit, scheme.Implicit);
        (bool hasExplicit, bool hasImplicit) = (!System[Side.Explicit].IsEmpty, !System[Side.Implicit].IsEmpty);
        double k = interval.Size;
        System.Prepare(interval, scheme.Order - 1);
        samples.Clear();
        Array.Clear(change);
        for (int i = 0; i < scheme.Stages; i++)
        {
            Array.Clear(known);
            for (int j = 0; j < i; j++)
            {
                Vectors.AddScaled(known, k * f.Matrix[i][j], explicitRates[j]);
                Vectors.AddScaled(known, k * g.Matrix[i][j], implicitRates[j]);
            }

            (double explicitTime, double implicitTime) = (interval.Time(f.Nodes[i]), interval.Time(g.Nodes[i]));
            (bool keepsExplicit, bool keepsImplicit) = (hasExplicit && f.Weights[i] != 0, hasImplicit && g.Weights[i] != 0);
            double[] stage = i == 0 && g.Matrix[0][0] == 0 ? state : Storage(keepsExplicit || keepsImplicit, ref spareStage);
            explicitRates[i] = hasExplicit && f.Uses(i) ? Storage(keepsExplicit, ref spareExplicit[i]) : zero;
            implicitRates[i] = hasImplicit && (g.Uses(i) || g.Matrix[i][i] != 0) ? Storage(keepsImplicit, ref spareImplicit[i]) : zero;
            if (implicitRates[i] != zero || stage != state)
                Stages.Solve(implicitTime, k * g.Matrix[i][i], state, known, change, stage, implicitRates[i] == zero ? [] : implicitRates[i]);
            if (explicitRates[i] != zero)
                System[Side.Explicit].Evaluate(explicitTime, stage, explicitRates[i]);

            // Both sides count at the implicit node, also where the explicit side was evaluated at another time.
            if (keepsExplicit)
                samples.Add(new Sample(Side.Explicit, explicitTime, stage, explicitRates[i], g.Nodes[i], f.Weights[i]));
            if (keepsImplicit)
                samples.Add(new Sample(Side.Implicit, implicitTime, stage, implicitRates[i], g.Nodes[i], g.Weights[i]));
        }

        return (TimeStep.Reconstruct(System, interval, state, [.. samples], degree) with { ExactDegree = scheme.Order - 1 }, null);
    }

    /// <summary>A new vector if the step's record keeps it, else one that every step reuses.</summary>
    private double[] Storage(bool isKept, ref double[]? spare) => isKept ? new double[System.Size] : spare ??= new double[System.Size];
}
