using System.Numerics;
using Adjoint.Applications.Atmosphere;
using Adjoint.Forward;
using Adjoint.Forward.GeneralLinear;
using Adjoint.Numerics.Formulas;
using Adjoint.Tests.Problems;
using Adjoint.Tests.Published;
using MathNet.Numerics.LinearAlgebra;

namespace Adjoint.Tests.Applications;

public class AcousticStabilityTests
{
    [Fact]
    public void Case_FindsOnlyPeer3aAtMachOneSixthUnstable()
    {
        IReadOnlyList<object?[]> rows = CaseResults.Of("acoustic-stability")[0].Rows;
        Assert.Equal(
            ["Peer3a 1/6", "Peer3a 1/7", "Peer4a 1/6", "Peer4a 1/7"],
            rows.Select(row => $"{row[0]} {row[1]}")
        );
        Close.Absolute(1.0004, (double)rows[0][2]!, 5e-5);
        Close.Absolute(6.1, (double)rows[0][3]!, 0.05);
        Assert.All(rows.Skip(1), row => Assert.True(row[3] is null && (double)row[2]! <= 1 + 1e-9));
    }

    [Fact]
    public void Case_Microphone_MatchesTheClosedForm()
    {
        Complex next = Complex.FromPolarCoordinates(1, Math.PI / 20);
        Complex wind = -((2 * next) + 3 - (6 / next) + (1 / (next * next))) / 36;
        double exact = Complex.Exp(45 * wind).Real * Math.Cos(90 * Math.Sin(Math.PI / 40));
        PeerStudy study = AcousticStabilityCase.Microphone();
        Assert.All(study.Estimated.Zip(CaseResults.Column("acoustic-stability", 2, "Estimate")), pair =>
        {
            Trajectory run = Trajectory.Solve(study.Problem, pair.First.Scheme, pair.First.Steps);
            Close.Relative(exact - study.Quantity.ValueOn(run), pair.Second, 0.01);
        });
    }

    [Fact]
    public void Amplification_PredictsTheGrowthOfARun()
    {
        Random random = new(1);
        Trajectory run = Trajectory.Solve(
            Acoustics.Problem(1, [.. Enumerable.Range(0, 80).Select(_ => random.NextDouble())], 300),
            Schemes.Peer3a,
            150
        );
        double Size(double time) => Math.Sqrt(run.At(time).Sum(value => value * value));
        double growth = Acoustics.Amplification(Schemes.Peer3a, 2, 2);
        Assert.True(growth > 1.05);
        Close.Relative(growth, Math.Pow(Size(300) / Size(200), 1 / 50.0), 0.01);
    }

    // Remark 4.1 of Soleimani, Knoth and Weiner prints 2.5e-8 for 3a, without a sign. Its 4.1e-1 for 4a does not follow
    // from its formula.
    [Theory]
    [InlineData("Peer3a", -2.5057e-8)]
    [InlineData("Peer4a", -0.022850)]
    public void ImplicitPart_HasItsSuperconvergenceConstant(string name, double expected)
    {
        Recurrence method = ((GeneralLinearScheme)PeerStudy.Methods.Single(scheme => scheme.Name == name)).Limit;
        double[] c = method.Nodes;
        int s = method.Nodes.Length;
        double[] defects =
        [
            .. method.Rows.Select(
                (row, i) =>
                    Math.Pow(c[i], s + 1)
                    - Enumerable
                        .Range(0, s)
                        .Sum(j =>
                            (row.Values[j] * Math.Pow(c[j] - 1, s + 1))
                            + (
                                (s + 1)
                                * (
                                    (row.OldImplicit[j] * Math.Pow(c[j] - 1, s))
                                    + (row.NewImplicit[j] * Math.Pow(c[j], s))
                                )
                            )
                        )
            ),
        ];
        Matrix<double> matrix = Matrix<double>.Build.Dense(s, s, (i, j) =>
            (i == j ? 1 : 0) - method.Rows[i].Values[j] + (j == s - 1 ? 1 : 0)
        );
        Close.Relative(expected, matrix.Solve(CreateVector.DenseOfArray(defects))[s - 1], 5e-5);
    }
}
