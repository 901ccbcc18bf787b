using System.Xml.Linq;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Files;
using static System.FormattableString;

namespace Adjoint.Reports;

/// <summary>
/// The files of a time series. A frame is one .vtu file, or across ranks a piece from each with a .pvtu file that lists
/// them. A file that lists others is written after them.
/// </summary>
internal sealed class VtkFiles(string folder, Ranks ranks)
{
    private readonly XElement collection = new("Collection");
    private int frame;

    /// <summary>Writes the next frame, given this rank's grid.</summary>
    public void Add(double time, XElement grid)
    {
        VtkXml.Save(PathOf(ranks.AreSpread ? Piece(frame, ranks.Index) : Whole(frame)), grid);

        // A rank that could not write its piece stops the others here.
        ranks.WaitForAll();
        if (ranks is { AreSpread: true, Index: 0 })
            VtkXml.Save(PathOf(List(frame)), ListOfPieces(grid));

        string name = ranks.AreSpread ? List(frame) : Whole(frame);
        collection.Add(new XElement("DataSet", new XAttribute("timestep", time), new XAttribute("file", name)));
        frame++;
    }

    /// <summary>
    /// Writes the series. An earlier run may have left more files, which ParaView would take for part of it.
    /// </summary>
    public void Finish()
    {
        if (ranks.Index > 0)
            return;

        VtkXml.Save(PathOf("solution.pvd"), collection);
        for (int written = 0; written < frame; written++)
        {
            Remove(ranks.AreSpread ? Whole(written) : List(written));
            RemovePieces(written, from: ranks.AreSpread ? ranks.Count : 0);
        }

        for (int stale = frame; Remove(Whole(stale)) || Remove(List(stale)); stale++)
            RemovePieces(stale, from: 0);
    }

    private static string Whole(int index) => Invariant($"solution-{index:0000}.vtu");

    private static string List(int index) => Invariant($"solution-{index:0000}.pvtu");

    private static string Piece(int index, int rank) => Invariant($"solution-{index:0000}-rank-{rank}.vtu");

    /// <summary>The types and names of a group of arrays, without their values.</summary>
    private static XElement Declare(XElement group) =>
        new(
            $"P{group.Name}",
            group
                .Elements()
                .Select(array => new XElement("PDataArray", array.Attributes().Where(one => one.Name != "format")))
        );

    private XElement ListOfPieces(XElement grid) =>
        new(
            "PUnstructuredGrid",
            new XAttribute("GhostLevel", 0),
            grid.Elements().Elements().Where(group => group.Name != "Cells").Select(Declare),
            Enumerable
                .Range(0, ranks.Count)
                .Select(rank => new XElement("Piece", new XAttribute("Source", Piece(frame, rank))))
        );

    private void RemovePieces(int index, int from)
    {
        while (Remove(Piece(index, from)))
            from++;
    }

    private bool Remove(string name) => OutputFile.RemoveStale(PathOf(name), "<");

    private string PathOf(string name) => Path.Combine(folder, name);
}
