using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Cases;

public class DifferenceFileTests
{
    private const string Rod = """
        mesh = { x = [0, 1], cells = 8, method = "differences" }
        time = { end = 0.5, steps = 10, scheme = "ARS(2,2,2)" }
        [unknowns.u]
        initial = "cos(2*x)"
        implicit.diffusion = 1
        boundary.left.dirichlet = "exp(-4*t)"
        boundary.right.neumann = "-2*tan(2*x) * n_x * u / 4 - 1.5*sin(2) * exp(-4*t)"
        [qoi.q]
        final = "u"
        """;

    private static readonly string Wave = File.ReadAllText(Repository.Path("examples/fitted-wave.toml"));

    // The values are those of an independent implementation of the paper's front.
    [Theory]
    [InlineData("IMEX-Euler-lagged", "sqrt(abs(lambda))", 0.1734806528)]
    [InlineData("IMEX-Euler-predicted", "sqrt(abs(lambda))", 0.1668782942)]
    [InlineData("IMEX-Euler", "0", -0.0569238927)]
    public void Front_MatchesAnIndependentImplementation(string scheme, string waveNumber, double expected)
    {
        string[] unknowns = ["u", "v"];
        Simulation front = new ProblemFileReader().Parse(
            Wave,
            [
                .. "mesh.x=[0,150] mesh.cells=50 mesh.periodic=false time.end=60 time.steps=120".Split(' '),
                $"time.scheme={scheme}",
                .. unknowns.Select(name => $"unknowns.{name}.initial=0.1*exp(-0.8*x)"),
                .. unknowns.Select(name => $"unknowns.{name}.boundary.right.dirichlet=0"),
                .. unknowns.Select(name => $"unknowns.{name}.wave_number={waveNumber}"),
            ]
        );
        Close.Absolute(expected, front.Qois[0].ValueOn(Trajectory.Solve(front.Problem, front.Scheme, 120)), 1e-8);
    }

    [Fact]
    public void Wave_HasAnErrorInSpaceOnlyWithoutFitting()
    {
        QoiEstimate fitted = Run(Wave, "time.scheme=ARS(3,4,3)");
        QoiEstimate plain = Run(Wave, "time.scheme=ARS(3,4,3) unknowns.u.wave_number=0 unknowns.v.wave_number=0");
        Assert.InRange(Math.Abs(fitted.TrueError!.Value), 0, Math.Abs(plain.TrueError!.Value) / 1000);
        Assert.InRange(Math.Abs(fitted.Parts.Space), 0, Math.Abs(plain.Parts.Space) / 10);
        AssertHolds(plain);
        AssertHolds(Run(Wave, ""));
        Assert.True(!fitted.Trusted || Math.Abs(fitted.TrueError.Value - fitted.Error) <= fitted.Uncertainty);
    }

    // The solution is exp(-4 t) cos(2 x).
    [Theory]
    [InlineData("qoi.q.exact=exp(-2)*sin(2)/2")]
    [InlineData("qoi.q.at=[0.25] qoi.q.exact=exp(-2)*cos(0.5)")]
    [InlineData("qoi.q.final=u^2 qoi.q.exact=exp(-4)*(0.5+sin(4)/8)")]
    [InlineData("qoi.q.integral=u qoi.q.exact=(1+3*exp(-2))/8*sin(2)")]
    public void Rod_WithEachKindOfCondition_IsEstimatedInSpaceAndTime(string settings) =>
        AssertHolds(Run(Rod, settings));

    [Fact]
    public void Advice_ErrorInSpace_IsNotPromisedToFallWithTheSteps()
    {
        QoiEstimate qoi = Run(Rod, "time.steps=20");
        Assert.True(Math.Abs(qoi.Parts.Space) > 3 * Math.Abs(qoi.Parts.Stepping));
        Assert.DoesNotContain(qoi.Run.Advice, advice => advice.PredictedErrors[0] < Math.Abs(qoi.Parts.Space) / 2);
    }

    [Fact]
    public void Pulse_BetweenTheSteps_IsInTheEstimate()
    {
        const string closed = """
            mesh = { x = [0, 1], cells = 4, method = "differences" }
            time = { end = 1, steps = 4, scheme = "ARS(2,2,2)" }
            unknowns.u = { initial = 1, implicit.diffusion = 1, explicit.source = "1e6 * (0.3 < t < 0.300001)" }
            qoi.q = { final = "u", exact = 2 }
            """;
        Close.Absolute(1, Run(closed, "").Error, 1e-4);
    }

    [Theory]
    [InlineData("unknowns.u.explicit.flux=u", "unknowns.u.explicit.flux: Finite differences do not take this")]
    [InlineData("mesh.degree=2", "mesh.degree: Finite differences do not take this")]
    [InlineData("estimate.gradient=true", "estimate.gradient: Finite differences do not take this")]
    [InlineData("mesh.cells=2", "take 4 to")]
    [InlineData("mesh.method=volumes", "differences")]
    [InlineData("qoi.q.final=u_x", "cannot use a slope")]
    [InlineData("qoi.q.final=u*(x<0.3)", "jumps or changes too fast")]
    [InlineData("unknowns.u.explicit.source=u*exp(-((x-0.31)/1e-5)^2)", "Near x = 0.29")]
    [InlineData("unknowns.u.initial=300+5*exp(-((x-0.3085)/5e-4)^2)", "Near x = 0.29")]
    [InlineData("unknowns.u.initial=300+(x<0.3)", "Near x = 0.29")]
    [InlineData("unknowns.u.explicit.source=exp(-((x-0.3085)/5e-4)^2)*(0.26<t<0.27)", "Near x = 0.29")]
    [InlineData("unknowns.u.explicit.source=1+exp(-((x-0.3085)/5e-4)^2-((t-0.265)/1e-4)^2)", "Near x = 0.29")]
    [InlineData("unknowns.u.explicit.source=(x-0.3085)^2+(t-0.265)^2<1e-7", "Near x = 0.29")]
    [InlineData("unknowns.u.explicit.source=9+exp(-sqrt((x-0.3085)^2+(t-0.265)^2)/1e-5)", "Near x = 0.29")]
    [InlineData("unknowns.u.explicit.source=exp(-((x+t-0.5735)/1e-4)^2-((x-t-0.0435)/1e-4)^2)", "Near x = 0.29")]
    [InlineData("unknowns.u.explicit.source=sin(1e9*t+x)", "changes too fast")]
    [InlineData("unknowns.u.explicit.source=t/(x-0.3085)", "Near x = 0.29")]
    [InlineData("unknowns.u.boundary.left.dirichlet=1+(t>0.2)", "boundary.left: Near t = 0.2, this jumps")]
    [InlineData("unknowns.u.boundary.left.dirichlet=1+sqrt(t)", "no finite slope")]
    public void Parse_WhatDifferencesCannotSolve_NamesTheKey(string setting, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<ProblemException>(() => new ProblemFileReader().Parse(Rod, setting)).Message
        );

    [Theory]
    [InlineData("unknowns.u.initial=5+abs(x-0.3)")]
    [InlineData("unknowns.u.initial=5+abs(x-0.3126)")]
    [InlineData("unknowns.u.initial=5+if(x<0.3,x,0.3)")]
    [InlineData("unknowns.u.initial=exp(-((x-0.3)/0.05)^2)")]
    [InlineData("unknowns.u.initial=300+tanh((x-0.3)/0.05)")]
    [InlineData("unknowns.u.explicit.source=sin(3*x)*(0.26<t<0.27)")]
    [InlineData("unknowns.u.explicit.source=sin(3*x)*sin(1e9*t)")]
    [InlineData("unknowns.u.explicit.source=sin(3*x-1000*t)")]
    [InlineData("unknowns.u.explicit.source=if(t<0.2,sin(x),cos(x))")]
    [InlineData("unknowns.u.explicit.source=exp(-((x+0.5-4*t)/0.1)^2)")]
    [InlineData("unknowns.u.explicit.source=exp(-((x-0.3)/0.1)^2-((t-0.265)/1e-4)^2)")]
    [InlineData("unknowns.u.explicit.source=sqrt(25+abs(x-t))")]
    [InlineData("unknowns.u.boundary.left.dirichlet=min(1,4*t)")]
    [InlineData("unknowns.u.boundary.left.dirichlet=if(t<0.2,t,0.2)")]
    [InlineData("unknowns.u.boundary.left.dirichlet=sin(1000*t)")]
    public void Parse_KinkOrSmoothData_IsAccepted(string setting) =>
        Assert.IsType<SemiDiscretization>(new ProblemFileReader().Parse(Rod, setting).Problem);

    [Theory]
    [InlineData("unknowns.u.explicit.source=f(3*x)", "3")]
    [InlineData("unknowns.u.initial=f(x-2)", "-2")]
    [InlineData("unknowns.u.implicit.diffusion=f(5*u)", "5")]
    [InlineData("unknowns.u.wave_number=f(4*x)", "4")]
    [InlineData("unknowns.u.boundary.right.neumann=f(3*x*n_x)", "3")]
    [InlineData("unknowns.u.explicit.source=f(8*t)", "4")]
    [InlineData("qoi.q.integral=u*f(6*x)", "6")]
    [InlineData("qoi.q.final=u*f(6*x) qoi.q.at=[0.5]", "3")]
    [InlineData("unknowns.u.explicit.source=f(2*x)", null)]
    [InlineData("unknowns.u.boundary.left.dirichlet=f(9*x)", null)]
    public void Warnings_SayWhereDataWereUsedBeyondTheirEnds(string settings, string? argument)
    {
        Estimation run = Run(Rod, $"data.f.points=[[-1,1],[2,1.1]] estimate.check=false {settings}").Run;
        string[] warnings = [.. run.Warnings.Where(text => text.StartsWith("The data", StringComparison.Ordinal))];

        if (argument is null)
            Assert.Empty(warnings);
        else
            Assert.Contains($"but are used at {argument},", Assert.Single(warnings));
    }

    [Fact]
    public void WaveNumber_NeedsAMethod_AndElementsIgnoreIt()
    {
        string unsaid = Wave.Replace("method = \"differences\"", "");
        Assert.Contains("mesh.method", Assert.Throws<ProblemException>(() => Run(unsaid, "")).Message);
        Assert.IsType<Adjoint.Fem.Pde>(new ProblemFileReader().Parse(Wave, "mesh.method=elements").Problem);
    }

    private static QoiEstimate Run(string text, string settings) =>
        new ErrorEstimator()
            .Run(new ProblemFileReader().Parse(text, settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
            .Qois[0];

    private static void AssertHolds(QoiEstimate qoi)
    {
        Assert.True(qoi.Trusted, qoi.Doubt);
        Close.Absolute(qoi.TrueError!.Value, qoi.Error, qoi.Uncertainty!.Value);
        Close.Absolute(1, qoi.Effectivity!.Value, 0.15);
    }
}
