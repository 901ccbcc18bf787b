using Adjoint.Cases.Published.Riemann;
using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Fem;

/// <summary>Euler's equations and shallow water, ready-made.</summary>
public sealed class FlowModelTests
{
    private static readonly Mesh Line = Mesh.Interval(-1, 0, 100);
    private static readonly Mesh Square = Mesh.Rectangle((0, 1), (0, 1), 4, 4);

    /// <summary>A wall is a mirror, so the flow against it is half of a collision of two equal streams.</summary>
    [Fact]
    public void Euler_StreamAgainstAWall_ReflectsTheExactShock()
    {
        EulerEquations gas = new(Line);
        FlowState stream = gas.State(density: 1, velocity: [1], pressure: 1);
        Pde pde = gas.ToPde(stream, endTime: 0.25, FlowBoundary.Wall("left"), FlowBoundary.Wall("right"));
        GasRiemann exact = new(new Gas(1, 1, 1), new Gas(1, -1, 1), gamma: 1.4);

        Trajectory run = Trajectory.Solve(pde, Schemes.Ssp433, 200);

        Close.Relative(1, Qoi.Final(gas.Density).ValueOn(run), 1e-12);
        Close.Relative(exact.At(-0.4)[2], Qoi.Final(gas.Energy * (Formula.X > -0.18) / 0.18).ValueOn(run), 0.005);
    }

    /// <summary>The dam lies across the y axis here, between slip walls.</summary>
    [Fact]
    public void ShallowWater_DamBreakInAChannel_FollowsTheExactSolution()
    {
        ShallowWaterEquations water = new(Mesh.Rectangle((0, 0.05), (-1, 1), 1, 40), gravity: 2);
        Pde pde = water.ToPde(
            water.State(depth: Formula.If(Formula.Y < 0.025, 2, 1), velocity: [0, 0]),
            endTime: 0.3,
            FlowBoundary.Wall("left"),
            FlowBoundary.Wall("right"),
            FlowBoundary.Inflow("bottom", water.State(depth: 2, velocity: [0, 0])),
            FlowBoundary.Outflow("top")
        );
        double[] exact = new WaterRiemann(new Water(2, 0), new Water(1, 0), gravity: 2).At(0);

        Trajectory run = Trajectory.Solve(pde, Schemes.Ssp332, 100);

        Formula[] unknowns = [water.Depth, water.Momentum[1], water.Momentum[0]];
        Close.Entries([.. exact, 0], unknowns.Select(u => (Qoi.Final(u) with { At = [0.025, 0] }).ValueOn(run)), 0.02);
    }

    [Fact]
    public void Euler_AtRestInAClosedBox_StaysAtRest()
    {
        EulerEquations gas = new(Square);
        Pde pde = gas.ToPde(gas.State(2, [0, 0], 3), endTime: 0.1, Square.BoundaryNames.Select(FlowBoundary.Wall));

        Trajectory run = Trajectory.Solve(pde, Schemes.Ssp332, 10);

        Close.Entries(run.At(0), run.Final, 1e-12);
    }

    /// <summary>An entropy E and its flux F are a pair if F' = E' f', for the equations' flux f.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Entropy_WithItsFlux_IsAConvexPairAndTheSpeedIsTheFastestWaves(bool isGas)
    {
        EulerEquations gas = new(Square, gamma: 5.0 / 3);
        ShallowWaterEquations water = new(Square, gravity: 8);
        FlowModel model = isGas ? gas : water;
        FlowState state = isGas ? gas.State(2, [0.3, -0.4], 19.2) : water.State(2, [0.3, -0.4]);
        Pde pde = model.ToPde(state, endTime: 1, Square.BoundaryNames.Select(FlowBoundary.Outflow));
        EntropyViscosity viscosity = pde.EntropyViscosity!;
        Variable[] unknowns = [.. pde.Equations.Select(equation => Formula.Unknown(equation.Unknown).Variable)];

        Close.Absolute(0.5 + 4, Value(viscosity.Speed!), 1e-12);
        foreach (Variable unknown in unknowns)
        {
            Assert.True(Value(model.Entropy.Derivative(unknown).Derivative(unknown)) > 0);
            foreach ((int axis, Formula flux) in viscosity.EntropyFlux!.Index())
            {
                IEnumerable<double> chain = unknowns.Zip(pde.Equations, (other, equation) =>
                    Value(model.Entropy.Derivative(other) * equation.Flux[axis].Derivative(unknown))
                );
                Close.Absolute(chain.Sum(), Value(flux.Derivative(unknown)), 1e-12);
            }
        }

        double Value(Formula formula) =>
            formula.Substitute(variable => pde.Equations[Array.IndexOf(unknowns, variable)].Initial).Number;
    }

    [Fact]
    public void ToPde_BoundaryWithoutAName_IsRefused()
    {
        EulerEquations gas = new(new Mesh(1, [new(0), new(2)], [0, 1], new() { ["left"] = [new(0, 0, 0)] }));
        ProblemException fault = Assert.Throws<ProblemException>(() =>
            gas.ToPde(gas.State(1, [0], 1), endTime: 1, FlowBoundary.Wall("left"))
        );
        Assert.StartsWith("The boundary at x = 2 has no name", fault.Message);
    }

    [Fact]
    public void ToPde_BadInput_NamesTheCause()
    {
        EulerEquations gas = new(Line);
        FlowState rest = gas.State(1, [0], 1);
        FlowState ofWater = new ShallowWaterEquations(Line).State(1, [0]);

        Refuses("'right' is left out", () => gas.ToPde(rest, 1, FlowBoundary.Wall("left")));
        Refuses("no boundary 'top'", () => gas.ToPde(rest, 1, FlowBoundary.Wall("top")));
        Refuses("another model", () => gas.ToPde(ofWater, 1, Line.BoundaryNames.Select(FlowBoundary.Wall)));
        Refuses("pressure of a state must be positive", () => gas.State(1, [0], -1));
        Refuses("The velocity has 2 formulas", () => gas.State(1, [0, 0], 1));
        Refuses("above 1", () => new EulerEquations(Line, gamma: 1));

        static void Refuses(string cause, Func<object> action) =>
            Assert.Contains(cause, Assert.Throws<ProblemException>(action).Message);
    }
}
