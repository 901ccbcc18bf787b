using Adjoint.Backward;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Tests.Forward;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.ErrorEstimation;

/// <summary>
/// Estimates against exact solutions. Each runs without the check too, so that the adjoint must be right by itself.
/// </summary>
public class OdeEstimateTests
{
    private static readonly double[] Last = ManufacturedOde.Exact(ManufacturedOde.End);
    private static readonly Qoi First = Qoi.Final([1, 0, 0]) with { Exact = Last[0] };

    private static readonly Qoi[] Quantities =
    [
        First,
        Qoi.Integral([0, 1, 0]) with
        {
            Exact = ManufacturedOde.Integral[1],
        },
        (Qoi.Final([0, 0, 2]) + Qoi.Integral([1, 0, 0])) with
        {
            Exact = 2 * Last[2] + ManufacturedOde.Integral[0],
        },
        Qoi.Final(Formula.Unknown("y0") * Formula.Exp(Formula.Unknown("y1"))) with
        {
            Exact = Last[0] * Math.Exp(Last[1]),
        },
        Qoi.Integral((t, y) => Math.Exp(2 * t) * y[2] * y[2]) with
        {
            Exact = ManufacturedOde.End - ManufacturedOde.Start,
        },
        Qoi.Final((_, y) => y[0] * y[0], (_, y, gradient) => gradient[0] = 2 * y[0]) with
        {
            Exact = Last[0] * Last[0],
        },
    ];

    public static TheoryData<string> StiffSchemes => ["ARS(2,2,2)", "ARS(4,4,3)", "ARK4(3)6L[2]SA"];

    [Theory]
    [MemberData(nameof(SchemesTests.Names), MemberType = typeof(SchemesTests))]
    public void Run_EstimatesEachKindOfQuantityWithAMassMatrix(string name)
    {
        Scheme scheme = Schemes.Find(name);
        AssertEffective(
            new(
                ManufacturedOde.Create(withMass: true),
                Quantities,
                scheme,
                scheme.Order == 1 ? 200
                    : scheme.Order == 2 ? 40
                    : 12
            )
        );
    }

    [Theory]
    [MemberData(nameof(StiffSchemes))]
    public void Run_ProtheroRobinson(string name)
    {
        SplitOde problem = new([0], 1)
        {
            Explicit = (t, _, rate) => rate[0] = Math.Cos(t),
            Implicit = (t, y, rate) => rate[0] = -1e6 * (y[0] - Math.Sin(t)),
        };
        AssertEffective(new(problem, [Qoi.Final([1]) with { Exact = Math.Sin(1) }], Schemes.Find(name), 10));
    }

    [Theory]
    [MemberData(nameof(StiffSchemes))]
    public void Run_Kaps(string name)
    {
        SplitOde problem = new([1, 1], 1)
        {
            Explicit = (_, y, rate) => (rate[0], rate[1]) = (-2 * y[0], y[0] - y[1] - y[1] * y[1]),
            Implicit = (_, y, rate) => rate[0] = 1e6 * (y[1] * y[1] - y[0]),
        };
        AssertEffective(
            new(
                problem,
                [Qoi.Final([1, 0]) with { Exact = Math.Exp(-2) }, Qoi.Final([0, 1]) with { Exact = Math.Exp(-1) }],
                Schemes.Find(name),
                20
            )
        );
    }

    [Fact]
    public void Run_NonNormalSystemWithEverySolver()
    {
        SplitOde problem = new([0, 1], 1)
        {
            Explicit = (_, y, rate) => rate[0] = 100 * y[1],
            Implicit = (_, y, rate) => (rate[0], rate[1]) = (-y[0], -3 * y[1]),
        };
        foreach (LinearSolver solver in LinearSolver.All)
        {
            AssertEffective(
                new(
                    problem with
                    {
                        LinearSolver = solver,
                    },
                    [Qoi.Final([1, 0]) with { Exact = 50 * (Math.Exp(-1) - Math.Exp(-3)) }],
                    Schemes.Ars232,
                    10
                )
            );
        }
    }

    [Fact]
    public void Run_BreakOnAGivenGrid()
    {
        SplitOde problem = new([1], 1)
        {
            Breaks = [0.37],
            Implicit = (t, y, rate) => rate[0] = (t < 0.37 ? -3 : 1) * y[0],
        };
        AssertEffective(
            new(
                problem,
                [Qoi.Final([1]) with { Exact = Math.Exp(-3 * 0.37 + 0.63) }],
                Schemes.Ssp332,
                TimeGrid.FromTimes([0, 0.1, 0.25, 0.6, 1])
            )
        );
    }

    [Fact]
    public void Run_SeveralQuantitiesEqualSeparateRuns()
    {
        foreach (
            QoiEstimate together in new ErrorEstimator()
                .Run(new(ManufacturedOde.Create(), Quantities, Schemes.Ars232, 20))
                .Qois
        )
        {
            QoiEstimate alone = ErrorEstimator.Estimate(ManufacturedOde.Create(), together.Qoi, Schemes.Ars232, 20);
            Close.Absolute(alone.Value, together.Value, 1e-10);
            Close.Relative(alone.Error, together.Error, 1e-4);
        }
    }

    [Fact]
    public void Exact_ChangesNothingElse()
    {
        QoiEstimate wrong = Run(First with { Exact = 42 }),
            none = Run(First with { Exact = null });
        Assert.Equal(
            (none.Value, none.Parts, none.Uncertainty, none.Trusted),
            (wrong.Value, wrong.Parts, wrong.Uncertainty, wrong.Trusted)
        );
        Assert.Equal(42 - wrong.Value, wrong.TrueError);
        Assert.Null(none.Effectivity);
    }

    [Fact]
    public void Resolution_FinerAdjointsComeNearerTheTrueError()
    {
        SplitOde problem = new([1], 1) { Implicit = (_, y, rate) => rate[0] = -4 * y[0] };
        double plain = Miss(AdjointResolution.Plain);
        Assert.InRange(plain, 1e-4, 0.2);
        Assert.InRange(Miss(AdjointResolution.Plain with { Substeps = 8 }), 0, plain / 100);
        Assert.InRange(Miss(AdjointResolution.Plain with { ExtraTimeDegree = 4 }), 0, plain / 100);
        Assert.Throws<ProblemException>(() => Miss(new() { Substeps = 0 }));

        double Miss(AdjointResolution resolution) =>
            Math.Abs(
                1
                    - new ErrorEstimator()
                        .Run(
                            new(problem, [Qoi.Final([1]) with { Exact = Math.Exp(-4) }], Schemes.ImexEuler, 3)
                            {
                                Check = false,
                                Resolution = resolution,
                            }
                        )
                        .Qois[0]
                        .Effectivity!.Value
            );
    }

    [Fact]
    public void Run_RefusesInvalidQuantities()
    {
        Assert.Contains("one weight for each", Refusal(Qoi.Final([1, 2])));
        Assert.Contains("'z'", Refusal(Qoi.Final(Formula.Unknown("z"))));
        Assert.Contains(
            "Correct the gradient",
            Refusal(Qoi.Final((_, y) => y[0] * y[0], (_, y, gradient) => gradient[0] = y[0]))
        );
        Assert.Contains("exact value", Refusal(First with { Exact = double.NaN }));
        Assert.Throws<ProblemException>(() => First + First);

        static string Refusal(Qoi qoi) => Assert.Throws<ProblemException>(() => Run(qoi)).Message;
    }

    private static QoiEstimate Run(Qoi qoi) =>
        ErrorEstimator.Estimate(ManufacturedOde.Create(), qoi, Schemes.Ars222, 10);

    private static void AssertEffective(Simulation simulation)
    {
        foreach (bool check in new[] { false, true })
        {
            Assert.All(new ErrorEstimator().Run(simulation with { Check = check }).Qois, qoi =>
            {
                Assert.True(
                    Math.Abs(qoi.Effectivity!.Value - 1) <= 0.02,
                    $"With Check = {check}, the estimate is {qoi.Error} and the true error {qoi.TrueError}."
                );
                Assert.Equal(check, qoi.Trusted);
                if (check)
                    Close.Absolute(qoi.TrueError!.Value, qoi.Error, qoi.Uncertainty!.Value);
            });
        }
    }

    [Fact]
    public void Problem_WhoseInputsChangeLater_StaysAsItWas()
    {
        (double[] initial, SparseMatrix mass) = ([1], new(Sparsity.Dense(1)) { [0, 0] = 1 });
        SplitOde decay = new SplitOde([0], 1) { Implicit = (_, y, g) => g[0] = -y[0], Mass = mass } with
        {
            Initial = initial,
        };
        initial[0] = mass[0, 0] = decay.Mass![0, 0] = 2;
        Close.Absolute(Math.Exp(-1), Trajectory.Solve(decay, Schemes.Ark436, 20).Final[0], 1e-8);
    }

    [Theory]
    [InlineData("q", "q", "q 2")]
    [InlineData("q 3", "q", "q")]
    public void Quantities_NamedLikeANumberedOne_StayApart(params string[] names)
    {
        Qoi[] qois = [.. names.Select(name => Qoi.Final([1]) with { Name = name })];

        Assert.Distinct(new Simulation(new SplitOde([1], 1), qois, Schemes.Ars232, 1).Qois.Select(qoi => qoi.Name));
    }

    [Fact]
    public void Quantities_WithoutNames_StayApartAndAddTheirExactValues()
    {
        Qoi sum = Qoi.Final([1]) with { Exact = 1 } + Qoi.Integral([1]) with { Exact = 2 };
        Assert.Equal(
            [("q", 3), ("q 2", (double?)null)],
            new Simulation(new SplitOde([1], 1), [sum, Qoi.Final([1])], Schemes.Ars232, 1).Qois.Select(qoi =>
                (qoi.Name, qoi.Exact)
            )
        );
    }
}
