using System.Text;
using Adjoint.Fem;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using Adjoint.Reports;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Fem;

/// <summary>Meshes of tetrahedra: how they are read, joined and refined.</summary>
public sealed class SolidMeshTests
{
    private const string TwoCells = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $Nodes
        5
        1 0 0 0
        2 1 0 0
        3 0 1 0
        4 0 0 1
        5 1 1 1
        $EndNodes
        $Elements
        2
        7 4 0 1 2 3 4
        8 4 0 2 4 3 5
        $EndElements
        """;

    public static TheoryData<string> Formats => ["block-22", "block-22-binary", "block-41", "block-41-binary"];

    [Theory]
    [MemberData(nameof(Formats))]
    [InlineData("block-partitioned")]
    public void FromGmsh_EveryFormat_HasRegionsAndSurfacesThatRefinementKeeps(string name)
    {
        Mesh read = Mesh.FromGmsh(MeshInputTests.PathOf(name));
        foreach (Mesh mesh in new[] { read, read.Refine(), Distort(read) })
        {
            Close.Absolute(1, Cells(mesh).Sum(cell => cell.Determinant) / 6, 1e-12);
            Close.Absolute(6, Area(mesh, mesh.OuterFacets.Values), 1e-12);
            Close.Absolute(4, Area(mesh, mesh.FacetsOf("sides")), 1e-12);
            Close.Absolute(1, Area(mesh, mesh.FacetsOf("joint")), 1e-12);
            Assert.All(mesh.SidesOf("joint"), sides => Assert.Equal(2, sides.Length));
            Assert.All(Enumerable.Range(0, mesh.CellCount), cell =>
                Assert.Equal(mesh.CellCenter(cell)[0] < 0.5, mesh.Zoning.Holds("core", cell))
            );
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void FromGmsh_Periodic_StaysJoinedUnderRefinement(string name)
    {
        Mesh read = Mesh.FromGmsh(MeshInputTests.PathOf(name), periodic: true);
        foreach (Mesh mesh in new[] { read, Distort(read) })
        {
            Close.Absolute(2, Area(mesh, mesh.OuterFacets.Values), 1e-12);
            Assert.All(mesh.SidesOf("sides"), sides => Assert.Equal(2, sides.Length));
            VerifyContinuous(new Space(mesh, degree: 4, ["u"]));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Box_AnyDegree_HasTheNodesOfALattice(int degree)
    {
        Mesh mesh = Mesh.Box((0, 1), (0, 1), (0, 1), 3, 2, 1, periodicY: true, periodicZ: true);
        Space space = new(mesh, degree, ["u"]);
        Assert.Equal(["left", "right"], mesh.BoundaryNames);
        Assert.Equal(((3 * degree) + 1) * 2 * degree * degree, space.Positions.Length);
        Assert.All(Cells(mesh), cell => Close.Absolute(1.0 / 6, cell.Determinant, 1e-15));
        VerifyContinuous(space);
    }

    [Theory]
    [InlineData("5 1 1 1", "5 0.5 0.5 0", "a.msh:15: Tetrahedron 8 is flat: its nodes 2, 4, 3 and 5 lie in one plane")]
    [InlineData("5 1 1 1", "5 0.1 0.1 0.1", "a.msh:15: Tetrahedra 7 and 8 overlap")]
    [InlineData("4 3 5", "4 3 6", "a.msh:15: Element 8 uses node 6")]
    [InlineData("8 4 0", "8 11 0", "a.msh:15: Element 8 is a second-order tetrahedron")]
    [InlineData("8 4 0", "8 6 0", "a.msh:15: Element 8 is a prism")]
    public void FromGmsh_BrokenCell_IsRefusedByItsNumber(string sound, string broken, string expected)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(TwoCells.Replace(sound, broken, StringComparison.Ordinal));
        string message = Assert.Throws<ProblemException>(() => Mesh.FromGmsh(bytes, "a.msh")).Message;
        Assert.StartsWith(expected, message, StringComparison.Ordinal);
    }

    /// <summary>
    /// Each word has a node's steps along the three reference axes. They follow from BarycentricIndex in VTK's
    /// vtkHigherOrderTetra and vtkHigherOrderTriangle: the corners, the edges, the faces, and the inside.
    /// </summary>
    [Theory]
    [InlineData(3, "000 300 030 003", "100 200 210 120 020 010 001 002 201 102 021 012", "101 111 011 110")]
    [InlineData(
        4,
        "000 400 040 004",
        "100 200 300 310 220 130 030 020 010 001 002 003 301 202 103 031 022 013",
        "101 201 102 121 112 211 011 012 021 110 120 210 111"
    )]
    public void VtkCell_HighDegree_HasTheOrderOfVtk(int degree, string corners, string edges, string others)
    {
        Element element = new(dimension: 3, degree);
        IEnumerable<string> nodes = VtkCell.Of(element).Order.Select(node => string.Concat(element.Lattice[node][1..]));
        Assert.Equal($"{corners} {edges} {others}".Split(' '), nodes);
    }

    /// <summary>The volume over the cubed diameter tells how flat a cell is.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Refine_AgainAndAgainAtAPoint_KeepsTheShapesBounded(bool isBox)
    {
        Mesh mesh = isBox
            ? Mesh.Box((0, 1), (0, 1), (0, 1), 3, 2, 1)
            : Mesh.FromGmsh(MeshInputTests.PathOf("block-41"));
        double first = Cells(mesh).Min(Fullness);
        Point point = new(0.31, 0.42, 0.59);
        for (int round = 0; round < 21; round++)
        {
            Mesh coarse = mesh;
            mesh = Bisection
                .Refine(coarse, cell => Holds(coarse.Shape(cell)) ? Bisection.Mark.LongestEdge : default)
                .Mesh;
        }

        Assert.InRange(Cells(mesh).Min(cell => cell.Diameter), 0, 1e-2);
        Assert.InRange(Cells(mesh).Min(Fullness), first / 5, 1);
        Close.Absolute(6, Area(mesh, mesh.OuterFacets.Values), 1e-12);

        bool Holds(Simplex cell) => ReferenceCell.Contains(cell.ToReference(point), tolerance: 0);

        static double Fullness(Simplex cell) => cell.Volume / Math.Pow(cell.Diameter, 3);
    }

    [Fact]
    public void Cut_ManyPlanes_LeavesPolyhedraThatFillTheCell()
    {
        Random random = new(5);
        ConvexPart[] parts = [ConvexPart.Of(ReferenceCell.Shape(3))];
        for (int plane = 0; plane < 30; plane++)
        {
            Point normal = Point.From(3, _ => random.Next(-2, 3));
            double level = random.Next(0, 3) / 4.0;
            parts = [.. parts.SelectMany(part => Cut(part, normal, level))];
        }

        Simplex[] pieces = [.. parts.SelectMany(part => part.Simplices())];
        Assert.InRange(parts.Length, 20, 300);
        Close.Absolute(1, parts.Sum(part => part.Share), 1e-13);
        Close.Absolute(1.0 / 24, pieces.Sum(piece => piece.Volume * piece.Center.Z), 1e-13);

        static ConvexPart[] Cut(ConvexPart part, Point normal, double level)
        {
            double[] values = Array.ConvertAll(part.Corners, corner => Point.Dot(normal, corner) - level);
            values = Array.ConvertAll(values, value => Math.Abs(value) < 1e-14 ? 0 : value);
            return values.Min() < 0 && values.Max() > 0 ? part.Cut(values) : [part];
        }
    }

    private static IEnumerable<Simplex> Cells(Mesh mesh) => Enumerable.Range(0, mesh.CellCount).Select(mesh.Shape);

    private static double Area(Mesh mesh, IEnumerable<Facet> facets) =>
        facets.Sum(facet => mesh.Shape(facet.Cell).Facet(facet.Opposite).FacetVolume);

    /// <summary>
    /// Each node is where its cells have it, but for whole periods along y and z, and no two are at one place.
    /// </summary>
    private static void VerifyContinuous(Space space)
    {
        foreach ((int cell, Simplex shape) in Cells(space.Mesh).Index())
        {
            foreach ((int local, Point node) in space.Element.Nodes.Index())
                Assert.Equal(Rounded(space.Positions[space.Nodes(cell)[local]]), Rounded(shape.Map(node)));
        }

        Assert.Distinct(space.Positions.Select(Rounded));

        static (long, long, long) Rounded(Point point) =>
            (Units(point.X), Units(point.Y) % Units(1), Units(point.Z) % Units(1));

        static long Units(double coordinate) => (long)Math.Round(coordinate * 3 * (1 << 20));
    }

    /// <summary>Bisects some cells, and then cuts along a slanted plane.</summary>
    private static Mesh Distort(Mesh mesh)
    {
        Mesh finer = Bisection.Refine(mesh, cell => cell % 17 == 0 ? Bisection.Mark.LongestEdge : default).Mesh;
        Point normal = new(1, 0.3, 0.2);
        IEnumerable<int> cells = Enumerable.Range(0, finer.CellCount);
        return Cutting.Refine(finer, point => Point.Dot(normal, point) - 0.61, cells, nearest: 1e-6).Mesh;
    }
}
