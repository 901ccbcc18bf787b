using System.Diagnostics;
using System.Numerics;
using Adjoint.Forward;
using Adjoint.Petsc;
using Adjoint.Petsc.Native;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Petsc;

public sealed class PetscSolverTests : IDisposable
{
    private const int Size = 400;

    private static readonly Sparsity Line = Sparsity.Banded(Size, reach: 1);

    private readonly Scratch scratch = new();

    public PetscSolverTests() => File.WriteAllText(scratch["solid.toml"], SpreadProblems.Solid);

    public void Dispose() => scratch.Dispose();

    [PetscTheory]
    [InlineData("")]
    [InlineData("-pc_type hypre")]
    [InlineData("-ksp_type gmres -pc_type gamg -mg_levels_pc_type sor")]
    [InlineData("-ksp_type preonly -pc_type lu -pc_factor_mat_solver_type mumps")]
    public void Run_WithPetsc_GivesTheEstimateOfTheBuiltInSolver(string options)
    {
        string[] run = ["run", scratch["solid.toml"], "--snapshot"];

        string report = Tools.Invoke([.. run, .. Settings(options)]);

        Assert.Equal(Tools.Invoke(run), report);
        Assert.Contains("trusted", report);
    }

    [PetscTheory]
    [InlineData("-pc_type none -ksp_max_it 2", 1, "DIVERGED_ITS")]
    [InlineData("-ksp_type preonly -pc_type jacobi", 1, "of the right-hand side")]
    [InlineData("-pc_type hyper", 2, "hyper")]
    [InlineData("-pc_typ hypre", 2, "no use for the option -pc_typ")]
    public void Run_WithOptionsThatDoNotSolve_IsAnErrorAndNoResult(string options, int expected, string reason)
    {
        (int status, string output, string messages) = Tools.TryInvoke([
            "run",
            scratch["solid.toml"],
            .. Settings(options),
        ]);

        Assert.Equal(expected, status);
        Assert.Equal("", output);
        Assert.Contains(reason, messages);
    }

    /// <summary>A sine is an eigenvector of the second difference, which gives the solution.</summary>
    [PetscTheory]
    [InlineData(1e-3, 2e-3)]
    [InlineData(3, -5)]
    public void Solve_ComplexShiftOfALaplacian_DividesAModeByItsEigenvalue(double real, double imaginary)
    {
        Complex shift = new(real, imaginary);
        const double angle = 3 * Math.PI / (Size + 1);
        Complex[] mode = [.. Enumerable.Range(1, Size).Select(i => (Complex)Math.Sin(angle * i))];
        IFactorization<Complex> factors = new PetscSolver().Create<Complex>(Line.RowStarts, Line.Columns);
        Complex[] solution = [.. mode];

        Assert.True(factors.Factor([.. Line.Entries().Select(entry => entry.Row == entry.Column ? shift + 2 : -1)]));
        factors.Solve(solution, tolerance: 1e-12);

        Complex eigenvalue = shift + 2 - (2 * Math.Cos(angle));
        Assert.All(mode.Zip(solution), pair =>
            Assert.True((pair.First - (eigenvalue * pair.Second)).Magnitude < 1e-10)
        );
    }

    /// <summary>Without a diagonal, neither incomplete factors nor multigrid exist.</summary>
    [PetscFact]
    public void Solve_MatrixThatNeedsPivots_FallsBackToExactFactors()
    {
        IFactorization<double> factors = new PetscSolver().Create<double>(Line.RowStarts, Line.Columns);
        double[] vector = [1, .. Enumerable.Repeat(2.0, Size - 2), 1];

        Assert.True(factors.Factor([.. Line.Entries().Select(entry => entry.Row == entry.Column ? 0.0 : 1)]));
        factors.Solve(vector, tolerance: 1e-12);

        Assert.All(vector, value => Assert.Equal(1, value, 1e-10));
    }

    [Theory]
    [InlineData("hypre", "'hypre'")]
    [InlineData("-ksp_type gmres pc_type hypre", "'pc_type'")]
    [InlineData("–pc_type hypre", "'–pc_type'")]
    public void Options_WithAWordThatIsNoOption_AreRefused(string options, string word) =>
        Assert.Contains(word, Assert.Throws<ProblemException>(() => new PetscSolver(options)).Message);

    [Theory]
    [InlineData("missing.so", "was not found as missing.so")]
    [InlineData("libm.so.6", "is not PETSc")]
    public void Run_WithoutPetsc_NamesThePackage(string library, string reason)
    {
        string[] command = [$"ADJOINT_PETSC_LIBRARY={library}", .. Tools.Adjoint, "run", scratch["solid.toml"]];
        using Process run = Tools.Start("env", [.. command, .. Settings("")]);

        string messages = run.StandardError.ReadToEnd();
        run.WaitForExit();

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(reason, messages);
        Assert.Contains("libpetsc-real3.18", messages);
    }

    [Theory]
    [InlineData(3, 18, 4, null)]
    [InlineData(3, 15, 4, "is PETSc 3.15")]
    [InlineData(3, 18, 8, "has 64-bit indices")]
    public void Library_OfAnotherBuild_IsRefused(int major, int minor, int indexBytes, string? fault) =>
        Assert.Equal(fault, PetscLibrary.FaultOf(major, minor, indexBytes));

    [Fact]
    public void Options_ForABuiltInSolver_AreRefusedAtTheirKey()
    {
        (int status, _, string messages) = Tools.TryInvoke([
            "run",
            scratch["solid.toml"],
            .. Settings("-pc_type lu")[2..],
        ]);

        Assert.Equal(2, status);
        Assert.Contains("time.solver_options", messages);
    }

    private static string[] Settings(string options) =>
        ["--set", "time.linear_solver=petsc", "--set", $"time.solver_options=\"{options}\""];
}
