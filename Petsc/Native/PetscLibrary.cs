using System.Reflection;
using System.Runtime.InteropServices;
using Adjoint.Forward;
using static Adjoint.Petsc.Native.PetscApi;

namespace Adjoint.Petsc.Native;

/// <summary>Finds PETSc, makes sure that it fits <see cref="PetscApi"/>, and starts and ends it.</summary>
internal static unsafe partial class PetscLibrary
{
    private const int Major = 3;
    private const int Minor = 18;

    // MPI_THREAD_MULTIPLE. Solves may come from any thread, and the partitioner is built for threads.
    private const int ThreadLevel = 3;

    private static readonly string[] UsualNames = ["libpetsc_real.so.3.18", "libpetsc.so.3.18", "libpetsc.so"];
    private static readonly Lazy<nint> Started = new(Start);
    private static readonly Lazy<nint> Loaded = new(Load);

    /// <summary>The communicator of all ranks.</summary>
    /// <exception cref="ProblemException">PETSc is missing or does not fit.</exception>
    public static nint World => *(nint*)NativeLibrary.GetExport(Started.Value, "PETSC_COMM_WORLD");

    /// <summary>The communicator of this process alone.</summary>
    /// <exception cref="ProblemException">PETSc is missing or does not fit.</exception>
    public static nint Self
    {
        get
        {
            _ = Started.Value;
            return FindSelf();
        }
    }

    /// <summary>Runs before PETSc ends with the process. If it returns false, the process just leaves.</summary>
    public static Func<bool>? Farewell { get; set; }

    /// <summary>Why PETSc cannot be used, or null if it can. It does not start MPI.</summary>
    public static string? FindFault()
    {
        try
        {
            _ = Loaded.Value;
            return null;
        }
        catch (ProblemException fault)
        {
            return fault.Message;
        }
    }

    /// <summary>One of the totals that PETSc keeps of its messages, such as petsc_allreduce_ct.</summary>
    public static double Total(string name) => *(double*)NativeLibrary.GetExport(Started.Value, name);

    public static bool Has(string package)
    {
        _ = Started.Value;
        lock (Gate)
        {
            Check(PetscHasExternalPackage(package, out int isPresent));
            return isPresent != 0;
        }
    }

    /// <summary>What is wrong with a build, or null if nothing is.</summary>
    public static string? FaultOf(long major, long minor, long indexBytes)
    {
        if (major != Major || minor != Minor)
            return FormattableString.Invariant($"is PETSc {major}.{minor}");
        return indexBytes == sizeof(int) ? null : FormattableString.Invariant($"has {8 * indexBytes}-bit indices");
    }

    /// <summary>The files to try, in their order. A file that the user names is the only one.</summary>
    private static string[] Candidates()
    {
        if (Environment.GetEnvironmentVariable(PetscMessages.PathVariable) is { Length: > 0 } chosen)
            return [chosen];
        if (Environment.GetEnvironmentVariable("PETSC_DIR") is not { Length: > 0 } folder)
            return UsualNames;
        string architecture = Environment.GetEnvironmentVariable("PETSC_ARCH") ?? "";
        return [Path.Combine(folder, architecture, "lib", "libpetsc.so"), .. UsualNames];
    }

    private static nint Load()
    {
        string[] names = Candidates();
        foreach (string name in names)
        {
            if (!NativeLibrary.TryLoad(name, out nint library))
                continue;
            if (!NativeLibrary.TryGetExport(library, nameof(PetscGetVersionNumber), out _))
                throw new ProblemException(PetscMessages.Unfit(name, "is not PETSc"));
            NativeLibrary.SetDllImportResolver(Assembly.GetExecutingAssembly(), (wanted, _, _) =>
                wanted == Library ? library : 0
            );

            // These take indices of either width, whose value then lies in the lower half.
            _ = PetscGetVersionNumber(out long major, out long minor, out _, out _);
            _ = PetscDataTypeGetSize(IndexType, out nint indexBytes);
            return FaultOf((int)major, (int)minor, indexBytes) is string fault
                ? throw new ProblemException(PetscMessages.Unfit(name, fault))
                : library;
        }

        throw new ProblemException(PetscMessages.NotFound(names));
    }

    private static nint Start()
    {
        nint library = Loaded.Value;
        lock (Gate)
        {
            Check(PetscInitialized(out int isRunning));
            if (isRunning == 0)
                Initialize(library);
            Check(PetscPushErrorHandler(NativeLibrary.GetExport(library, "PetscReturnErrorHandler"), context: 0));
            return HasRealDoubles()
                ? library
                : throw new ProblemException(PetscMessages.Unfit("The library", "has other numbers"));
        }
    }

    private static void Initialize(nint library)
    {
        // Without a launcher, Open MPI would start a daemon in case the process wants to spawn others.
        _ = SetVariable("OMPI_MCA_ess_singleton_isolated", "1", overwrite: 0);

        // The partitioner would start a thread for every core in every rank, which makes it several times slower.
        _ = SetVariable("SCOTCH_PTHREAD_NUMBER", "1", overwrite: 0);
        *(int*)NativeLibrary.GetExport(library, "PETSC_MPI_THREAD_REQUIRED") = ThreadLevel;

        // The runtime needs its own handlers of signals.
        Check(PetscOptionsSetValue(options: 0, "-no_signal_handler", value: null));
        Check(PetscInitializeNoArguments());
        AppDomain.CurrentDomain.ProcessExit += (_, _) => End();
    }

    /// <summary>
    /// A process that is ended in the middle of a call cannot end MPI, and its launcher ends the rest.
    /// </summary>
    private static void End()
    {
        if (Gate.TryEnter() && Farewell?.Invoke() != false)
            _ = PetscFinalize();
    }

    /// <summary>Only real doubles fill exactly the first half of a buffer that has room for complex ones.</summary>
    private static bool HasRealDoubles()
    {
        double* buffer = stackalloc double[] { 0, 0, 0, 0 };
        Check(VecCreateSeqWithArray(FindSelf(), blockSize: 1, count: 2, buffer, out nint vector));
        Check(VecSet(vector, 1));
        Check(VecDestroy(ref vector));
        return new ReadOnlySpan<double>(buffer, 4) is [1, 1, 0, 0];
    }

    private static nint FindSelf()
    {
        lock (Gate)
        {
            Check(PetscGetPETSC_COMM_SELF(out nint self));
            return self;
        }
    }

    /// <summary>.NET keeps variables of its own, which native libraries do not see.</summary>
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);
}
