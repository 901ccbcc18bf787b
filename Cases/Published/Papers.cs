namespace Adjoint.Cases.Published;

/// <summary>The sources of the cases, by author and title.</summary>
internal static class Papers
{
    public const string ParallelMethods =
        "Roberts, Sarshar and Sandu, \"Parallel Implicit-Explicit General Linear Methods\"";
    public const string FittedPeers =
        "Montijano, Randez, Van Daele and Calvo, \"Functionally Fitted Explicit Two Step Peer Methods\"";
    public const string JacobianPeers =
        "Conte, Pagano and Paternoster, \"Jacobian-Dependent Two-Stage Peer Method "
        + "for Ordinary Differential Equations\"";
    public const string QuasiConsistentPeers =
        "Weiner, Kulikov and Podhaisky, \"Variable-stepsize doubly quasi-consistent parallel explicit peer "
        + "methods with global error control\"";
    public const string AdaptedImex =
        "D'Ambrosio, Moccaldi and Paternoster, \"Adapted IMEX numerical methods for reaction-diffusion problems\"";
    public const string ImexEstimates =
        "Chaudhry, Collins and Shadid, \"A Posteriori Error Estimation for Multi-Stage Runge-Kutta IMEX Schemes\"";
    public const string ViscosityEstimates =
        "Chaudhry, Shadid and Wildey, \"A Posteriori Analysis of an IMEX Entropy-Viscosity Formulation for "
        + "Hyperbolic Conservation Laws with Dissipation\"";
    public const string UnconditionalStability =
        "Seibold, Shirokoff and Zhou, \"Unconditional stability for multistep ImEx schemes: Practice\"";
    public const string Sod =
        "Sod, \"A Survey of Several Finite Difference Methods for Systems of Nonlinear Hyperbolic Conservation Laws\"";
    public const string Lax =
        "Lax, \"Weak Solutions of Nonlinear Hyperbolic Equations and Their Numerical Computation\"";
    public const string ShuOsher =
        "Shu and Osher, \"Efficient Implementation of Essentially Non-oscillatory Shock-Capturing Schemes, II\"";
    public const string WaterWaves = "Stoker, \"Water Waves\"";
    public const string BuckleyLeverett = "Buckley and Leverett, \"Mechanism of Fluid Displacement in Sands\"";
    public const string EntropyViscosity =
        "Guermond, Pasquetti and Popov, \"Entropy Viscosity Method for Nonlinear Conservation Laws\"";
    public const string NonconvexLaws =
        "Kurganov, Petrova and Popov, \"Adaptive Semidiscrete Central-Upwind Schemes for Nonconvex Hyperbolic "
        + "Conservation Laws\"";
    public const string PlaneRiemann =
        "Kurganov and Tadmor, \"Solution of Two-Dimensional Riemann Problems for Gas Dynamics without Riemann "
        + "Problem Solvers\"";
}
