namespace Adjoint.Petsc.Communication;

/// <summary>What a rank has come to a meeting for.</summary>
internal enum Purpose
{
    Sum,
    Max,
    Gather,
    Halo,

    /// <summary>Only to know that the others have come as far.</summary>
    Wait,

    /// <summary>To make one of PETSc's objects, or to solve with one.</summary>
    Petsc,

    /// <summary>It has finished a piece of common work.</summary>
    Finish,

    /// <summary>It has failed.</summary>
    Fail,

    /// <summary>Its process is ending.</summary>
    Leave,
}
