using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Fem;

/// <summary>Errors that the richer spaces of the adjoint and of the check would miss alike.</summary>
public sealed class SharedErrorTests
{
    // At the end it is steady, with u = -log(x).
    private const string Wire = """
        mesh = { x = [1e-3, 1], cells = 10, geometry = "cylindrical" }
        time = { end = 100, steps = 10, scheme = "ARS(3,4,3)" }
        unknowns.u = { initial = 0, implicit.diffusion = 1, boundary = { left.neumann = 1e3, right.dirichlet = 0 } }
        qoi.q = { final = "u", at = [1e-3], exact = "log(1e3)" }
        """;

    // The wave is constant along (1, -m), so it feels only the diffusion 1.
    private const string Fibres = """
        mesh = { x = [0, 1], y = [0, 1], cells = 6, periodic = true }
        time = { end = 0.002, steps = 2, scheme = "ARS(2,2,2)" }
        parameters = { K = 1e6, m = 2, wave = "sin(2*pi*(m*x + y))" }
        unknowns.u = { initial = "2 + wave", implicit.diffusion = [["1 + K", "-m*K"], ["-m*K", "1 + m^2*K"]] }
        qoi.q = { final = "u * wave", exact = "exp(-4 * pi^2 * (1 + m^2) * 0.002) / 2" }
        """;

    // The inflow raises the surface by 2 / sqrt(pi), beside a source whose error in time is larger.
    private const string Surface = """
        mesh = { x = [0, 1], cells = 10 }
        time = { end = 1, steps = 10, scheme = "IMEX-Euler" }
        parameters.depth = 1e-5
        qoi.q = { final = "u", at = [0], exact = "10 * (exp(2) - 1) + 2 / sqrt(pi)" }

        [unknowns.u]
        initial = 0
        implicit.diffusion = "depth^2"
        explicit.source = "20 * exp(2*t)"
        boundary.left.neumann = "depth"
        """;

    [Theory]
    [InlineData("mesh.degree=1")]
    [InlineData("mesh.degree=3")]
    [InlineData("mesh.degree=3 mesh.geometry=spherical unknowns.u.boundary.left.neumann=1e6 qoi.q.exact=999")]
    [InlineData("mesh.y=[0,1] mesh.cells=[5,1] qoi.q.at=[1e-3,0.5]")]
    public void ThinCore_IsResolvedByTheEstimate(string settings)
    {
        QoiEstimate qoi = Run(Wire, settings);

        AssertHolds(qoi);
        Close.Relative(qoi.TrueError!.Value, qoi.Error, 0.03);
    }

    [Theory]
    [InlineData("parameters.K=1e6")]
    [InlineData("parameters.K=400 mesh.cells=5 time.end=0.02")]
    [InlineData("unknowns.u.implicit={diffusion=1,flux=['K*(m*u_y-u_x)','m*K*(u_x-m*u_y)']}")]
    public void StrongDiffusion_AcrossTheEdges_IsDoubted(string settings) =>
        Assert.Contains("leaks across", Run(Fibres, settings).Doubt);

    [Theory]
    [InlineData("parameters.m=0")]
    [InlineData("parameters.m=-1")]
    public void StrongDiffusion_AlongTheEdges_IsTrusted(string settings) => AssertHolds(Run(Fibres, settings));

    [Theory]
    [InlineData("parameters.depth=1e-5")]
    [InlineData("unknowns.u.boundary.left={dirichlet=0} qoi.q={final='u_x',boundary='left'}")]
    public void Skin_FarThinnerThanItsCell_IsDoubted(string settings) =>
        Assert.Contains("only about 1e-5 deep", Run(Surface, settings).Doubt);

    [Theory]
    [InlineData("parameters.depth=0.004")]
    [InlineData("qoi.q.at=[0.5] qoi.q.exact=10*(exp(2)-1)")]
    public void Skin_ThatTheCheckSeesOrTheQuantityMisses_IsTrusted(string settings) =>
        AssertHolds(Run(Surface, settings));

    [Theory]
    [InlineData("unknowns.u.implicit.diffusion=2*t*depth^2")]
    [InlineData("unknowns.u.implicit.diffusion=depth^2*(1+1e-6*u)")]
    [InlineData("unknowns.u.implicit.flux=1e-9*u")]
    [InlineData("unknowns.u.implicit={flux='-depth^2*u_x'}")]
    [InlineData("unknowns.u.implicit={diffusion=1e-5,flux='-u'} unknowns.u.boundary.left={flux=0}")]
    [InlineData("parameters.depth=0.01 unknowns.u.boundary.left.neumann=10*(t>0.999999) time.breaks=[0.999999]")]
    [InlineData("parameters.depth=0.01 qoi.q.time=1e-4")]
    [InlineData("qoi.q={final='u^2'}")]
    [InlineData("unknowns.u.boundary.left={dirichlet=0} qoi.q.at=[2e-4]")]
    public void Skin_OfChangingDataOrAFlowOrInAnIntegral_IsDoubted(string settings) =>
        Assert.Contains("too thick to show", Run(Surface, settings).Doubt);

    [Theory]
    [InlineData("unknowns.u.implicit.diffusion=1e-10+u^2")]
    [InlineData("unknowns.u.implicit={diffusion=1e-6,flux='-u'}")]
    [InlineData("parameters.depth=0.01 unknowns.u.boundary.left.neumann=depth*t")]
    [InlineData("qoi.q={final='u^2*(x>0.5)'}")]
    [InlineData("qoi.q={final='u'}")]
    public void Skin_ThatDeepensOrDoesNotMatter_IsNotDoubted(string settings) =>
        Assert.DoesNotContain("too thick to show", Run(Surface, settings).Doubt ?? "");

    // Without an inflow, and with hardly any diffusion, the surface gains the source's value there.
    [Theory]
    [InlineData("exp(-x/1e-5)", 0)]
    [InlineData("(x<1e-5)", 0)]
    [InlineData("exp((x-1)/1e-3)", 1)]
    public void Source_InALayerAlongTheBoundary_IsResolvedByTheEstimate(string source, int place)
    {
        string quantity = $"qoi.q.at=[{place}] qoi.q.exact=10*(exp(2)-1)+1";
        string equation = $"unknowns.u.explicit.source=20*exp(2*t)+{source} unknowns.u.boundary.left.neumann=0";

        AssertHolds(Run(Surface, $"parameters.depth=1e-7 {equation} {quantity}"));
    }

    private static QoiEstimate Run(string text, string settings) =>
        new ErrorEstimator().Run(new ProblemFileReader().Parse(text, settings.Split(' '))).Qois[0];

    private static void AssertHolds(QoiEstimate qoi)
    {
        Assert.True(qoi.Trusted, qoi.Doubt);
        Close.Absolute(qoi.TrueError!.Value, qoi.Error, qoi.Uncertainty!.Value);
    }
}
