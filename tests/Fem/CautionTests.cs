using Adjoint.Fem;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Tests.Fem;

public class CautionTests
{
    private static readonly Formula U = Formula.Unknown("u");
    private static readonly Equation Heat = new("u", Formula.X) { Implicit = new() { Diffusion = 1 } };

    [Theory]
    [InlineData(0, "two nodes at")]
    [InlineData(0.3, "2 separate pieces")]
    public void Cautions_TrianglesThatShareNoNode_NameTheSeam(double shift, string expected)
    {
        Mesh mesh = new(
            2,
            [new(0, 0), new(1, 0), new(1, 1), new(1, shift), new(2, 0), new(1, 1 + shift)],
            [0, 1, 2, 3, 4, 5],
            []
        );
        Assert.Contains(expected, Assert.Single(new Pde(mesh, [Heat], 1).Cautions()));
        Assert.Empty(new Pde(Mesh.Rectangle((0, 1), (0, 1), 3, 3, periodicX: true).Refine(), [Heat], 1).Cautions());
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(1.01, false)]
    public void Cautions_HangingNode_NamesTheCrackButNoOpenGap(double x, bool isCrack)
    {
        Point[] vertices = [new(0, 0.5), new(1, 0), new(1, 1), new(2, 0.5), new(x, 0.3)];
        Mesh mesh = new(2, vertices, [0, 1, 2, 1, 3, 4, 4, 3, 2], []);
        string[] cautions = [.. new Pde(mesh, [Heat], 1).Cautions()];
        Assert.Equal(isCrack ? 1 : 0, cautions.Length);
        Assert.All(cautions, caution => Assert.StartsWith("The cells at (1, ", caution));
    }

    /// <summary>Two pyramids share their square base, and each is two tetrahedra.</summary>
    [Fact]
    public void Cautions_TetrahedraThatDivideASquareDifferently_NameTheCrack()
    {
        Point[] vertices = [new(0, 0), new(1, 0), new(1, 1), new(0, 1), new(0.5, 0.5, 1), new(0.5, 0.5, -1)];
        int[] upper = [0, 1, 2, 4, 0, 2, 3, 4];
        Mesh alike = new(3, vertices, [.. upper, 0, 2, 1, 5, 0, 3, 2, 5], []);
        Mesh crossed = new(3, vertices, [.. upper, 0, 3, 1, 5, 1, 3, 2, 5], []);

        Assert.Empty(new Pde(alike, [Heat], 1).Cautions());
        Assert.Contains("has a crack", Assert.Single(new Pde(crossed, [Heat], 1).Cautions()));
    }

    [Fact]
    public void Cautions_DiffusionThatStartsNegative_NameThePlace() =>
        Assert.Contains(
            "negative at x = 0.55",
            Assert.Single(
                new Pde(Mesh.Interval(0, 1, 10), [Heat with { Implicit = new() { Diffusion = 0.5 - U } }], 1).Cautions()
            )
        );

    [Fact]
    public void Cautions_InflowWithoutACondition_NameTheSide()
    {
        Equation leftward = new("u", 1) { Explicit = new() { Flux = [-U * U] } };
        Assert.Contains("at x = 1", Assert.Single(new Pde(Mesh.Interval(0, 1, 10), [leftward], 1).Cautions()));
        Assert.Empty(
            new Pde(
                Mesh.Interval(0, 1, 10),
                [leftward with { Boundaries = [BoundaryCondition.Dirichlet("right", 1)] }],
                1
            ).Cautions()
        );
    }

    [Fact]
    public void Solve_ConditionsThatOverlap_AreRefused()
    {
        Mesh mesh = new(
            2,
            [new(0, 0), new(1, 0), new(0, 1)],
            [0, 1, 2],
            new()
            {
                ["all"] = [FacetName.Of([0, 1]), FacetName.Of([1, 2]), FacetName.Of([0, 2])],
                ["base"] = [FacetName.Of([0, 1])],
            }
        );
        Pde pde = new(
            mesh,
            [Heat with { Boundaries = [BoundaryCondition.Dirichlet("all", 0), BoundaryCondition.Neumann("base", 1)] }],
            1
        );
        Assert.Contains(
            "'all' and 'base' overlap",
            Assert.Throws<ProblemException>(() => Trajectory.Solve(pde, Schemes.Ars232, 2)).Message
        );
    }

    [Fact]
    public void Cutting_AlongACircle_KeepsTheAreaAndTheBoundary()
    {
        Mesh square = Mesh.Rectangle((0, 1), (0, 1), 7, 5);
        Mesh cut = Cutting
            .Refine(square, point => point.Length - 0.77, Enumerable.Range(0, square.CellCount), nearest: 1e-6)
            .Mesh;
        Assert.Equal(2, Enumerable.Range(0, cut.CellCount).Sum(cell => cut.Shape(cell).Determinant), 12);
        Assert.Equal(square.OuterFacets.Count + 2, cut.OuterFacets.Count);
        Assert.True(cut.OuterFacets.Keys.ToHashSet().SetEquals(cut.Boundaries.Values.SelectMany(edges => edges)));
        Assert.All(cut.Vertices[square.Vertices.Length..], vertex => Assert.Equal(0.77, vertex.Length, 12));
    }
}
