using System.Xml.Linq;
using Adjoint.ErrorEstimation;
using Adjoint.Fem.Discretization;
using Adjoint.Forward;

namespace Adjoint.Reports;

/// <summary>The fields of a PDE as a time series for ParaView.</summary>
public static class VtkReport
{
    /// <summary>
    /// Writes solution.pvd and one .vtu file for each frame, with the unknowns, the adjoints, the viscosity and each
    /// cell's error parts. Without <see cref="Simulation.FrameCount"/>, it writes the start and end, and no adjoint.
    /// Across ranks, all call it, and each writes a piece of each frame into a folder that they share.
    /// </summary>
    /// <param name="run">A run of a PDE.</param>
    /// <param name="folder">Where the files go. It is created if it is missing.</param>
    /// <exception cref="ProblemException">The problem is an ODE, or a file cannot be written.</exception>
    public static void Write(Estimation run, string folder)
    {
        ArgumentNullException.ThrowIfNull(run);
        if (run.Solution.System is not FemSystem system)
        {
            throw new ProblemException(
                "VTK files show fields on a mesh, and an ODE has none. Write CSV tables instead."
            );
        }

        VtkGrid grid = new(system.Space);
        VtkFiles files = new(folder, system.Ranks);
        foreach ((int frame, int step) in StepsOfFrames(run).Index())
        {
            files.Add(
                run.Solution.Times[step],
                grid.WithData(PointData(run, grid, frame, step), CellData(run, grid, frame, step))
            );
        }

        files.Finish();
    }

    private static int[] StepsOfFrames(Estimation run)
    {
        IReadOnlyList<Frame> frames = run.Qois[0].Frames;
        return frames.Count > 0 ? [.. frames.Select(frame => frame.Step)] : [0, run.Work.Steps];
    }

    private static IEnumerable<XElement> PointData(Estimation run, VtkGrid grid, int frame, int step)
    {
        IReadOnlyList<string> unknowns = run.Solution.System.Unknowns;
        double[] state = run.Solution.At(run.Solution.Times[step]);
        foreach ((int field, string name) in unknowns.Index())
            yield return VtkXml.Array(name, grid.Sample(state, field));

        foreach (QoiEstimate qoi in run.Qois.Where(qoi => qoi.Frames.Count > 0))
        {
            IReadOnlyList<double> adjoint = qoi.Frames[frame].Adjoint;
            foreach ((int field, string name) in unknowns.Index())
                yield return VtkXml.Array($"{qoi.Qoi.Name}: adjoint of {name}", grid.Sample(adjoint, field));
        }
    }

    private static IEnumerable<XElement> CellData(Estimation run, VtkGrid grid, int frame, int step)
    {
        if (run.Solution.ViscosityAt(step) is { } viscosity)
            yield return VtkXml.Array("entropy viscosity", viscosity.Take(grid.CellCount));

        foreach (QoiEstimate qoi in run.Qois)
        {
            string name = qoi.Qoi.Name;
            yield return VtkXml.Array($"{name}: error", grid.OnCells(qoi.ByCell).Select(parts => parts.Total));
            foreach (ErrorPart part in ErrorPart.All)
                yield return VtkXml.Array($"{name}: {part.Key}", grid.OnCells(qoi.ByCell).Select(part.Of));
            if (qoi.Frames.Count > 0)
            {
                yield return VtkXml.Array(
                    $"{name}: E1x + E4 since the frame before",
                    grid.OnCells(qoi.Frames[frame].CellErrors)
                );
            }
        }
    }
}
