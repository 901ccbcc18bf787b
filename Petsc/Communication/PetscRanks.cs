using Adjoint.Numerics.Algebra;
using Adjoint.Petsc.Native;
using static Adjoint.Petsc.Native.PetscApi;

namespace Adjoint.Petsc.Communication;

/// <summary>
/// The ranks of MPI's world. All communication begins with a meeting, in which PETSc gives every rank a short note from
/// each: its purpose, and the numbers of a reduction. A rank that fails says so in its note, and the others read that
/// at whichever meeting they reach next. So none waits for a rank that will not come, and ranks that are out of step
/// notice it.
/// </summary>
internal sealed class PetscRanks : Ranks
{
    // A note fills one line of the cache: the purpose, the count of its numbers, and room for six.
    private const int NoteLength = 8;
    private const int PurposePlace = 0;
    private const int CountPlace = 1;
    private const int FirstNumberPlace = 2;
    private const int NumbersInNote = NoteLength - FirstNumberPlace;

    private readonly Scatter notes;
    private readonly Gatherer gatherer;
    private readonly double[] ownNote = new double[NoteLength];
    private readonly double[] allNotes;

    public PetscRanks()
    {
        Communicator = new Communicator(PetscLibrary.World, this);
        notes = Communicator.Create(owner: this, handle => new Scatter(handle, NoteLength, wanted: null));
        allNotes = new double[notes.WholeCount];
        Count = notes.WholeCount / NoteLength;
        Index = notes.First / NoteLength;
        gatherer = Communicator.Create(owner: this, handle => new Gatherer(handle));
    }

    public override int Index { get; }

    public override int Count { get; }

    public Communicator Communicator { get; }

    /// <summary>Stops the work at its next meeting.</summary>
    public CancellationToken Cancellation { get; set; }

    public override void WaitForAll() => Meet(Purpose.Wait);

    public override void Sum(Span<double> shares) => Reduce(Purpose.Sum, shares, static (sum, share) => sum + share);

    public override void Max(Span<double> shares) => Reduce(Purpose.Max, shares, Math.Max);

    public override double[] Gather(ReadOnlySpan<double> share)
    {
        Meet(Purpose.Gather, share.Length);
        int[] lengths = [.. Enumerable.Range(0, Count).Select(rank => (int)NumbersOf(rank)[0])];
        return gatherer.Gather(share, lengths);
    }

    public override VectorSpace CreateSpace(int ownCount, int[] halo) => new SpreadSpace(this, ownCount, halo);

    public override int[] Partition(int count, Action<int, List<int>> listNeighbours) =>
        Count == 1 ? new int[count] : GraphPartition.Of(this, count, listNeighbours);

    /// <summary>Waits until all ranks have come for the same purpose.</summary>
    /// <exception cref="RankFailure">One has failed, has left, or has come for something else.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public void Meet(Purpose purpose, params ReadOnlySpan<double> numbers)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (Exchange(purpose, numbers, failure: null) is RankFailure failure)
            throw failure;
    }

    /// <summary>Tells the other ranks of this one's failure, at their next meeting.</summary>
    public void Fail(Exception failure) =>
        Exchange(Purpose.Fail, [(int)RankFailure.KindOf(failure)], RankFailure.TextOf(failure));

    /// <summary>Comes to every further meeting, until all ranks are leaving.</summary>
    public void Leave()
    {
        while (Exchange(Purpose.Leave, [], failure: null) is not null) { }
    }

    /// <summary>Each rank combines the shares in the same order, so all get the same bits.</summary>
    private void Reduce(Purpose purpose, Span<double> shares, Func<double, double, double> combine)
    {
        for (int start = 0; start < shares.Length; start += NumbersInNote)
        {
            Span<double> numbers = shares.Slice(start, Math.Min(NumbersInNote, shares.Length - start));
            Meet(purpose, numbers);
            NumbersOf(0).CopyTo(numbers);
            for (int rank = 1; rank < Count; rank++)
            {
                for (int i = 0; i < numbers.Length; i++)
                    numbers[i] = combine(numbers[i], NumbersOf(rank)[i]);
            }
        }
    }

    /// <summary>Holds a meeting, and returns what has gone wrong, if anything.</summary>
    private RankFailure? Exchange(Purpose purpose, ReadOnlySpan<double> numbers, string? failure)
    {
        ownNote[PurposePlace] = (int)purpose;
        ownNote[CountPlace] = numbers.Length;
        numbers.CopyTo(ownNote.AsSpan(FirstNumberPlace));
        lock (Gate)
            notes.Run(ownNote, allNotes);

        if (FirstWith(Purpose.Fail) is int failed)
        {
            RankFailure.Kind kind = (RankFailure.Kind)NumbersOf(failed)[0];
            string text = ToText(gatherer.GatherOnce(failed == Index ? ToNumbers(failure!) : []));
            return new RankFailure(kind, PetscMessages.OnRank(failed, text));
        }

        for (int rank = 0; rank < Count; rank++)
        {
            if (PurposeOf(rank) == purpose && NumbersOf(rank).Length == numbers.Length)
                continue;
            string text = FirstWith(Purpose.Leave) is int left ? PetscMessages.HasLeft(left) : PetscMessages.OutOfStep;
            return new RankFailure(RankFailure.Kind.Computation, text);
        }

        return null;
    }

    private int? FirstWith(Purpose purpose)
    {
        for (int rank = 0; rank < Count; rank++)
        {
            if (PurposeOf(rank) == purpose)
                return rank;
        }

        return null;
    }

    private ReadOnlySpan<double> NoteOf(int rank) => allNotes.AsSpan(rank * NoteLength, NoteLength);

    private Purpose PurposeOf(int rank) => (Purpose)NoteOf(rank)[PurposePlace];

    private ReadOnlySpan<double> NumbersOf(int rank)
    {
        ReadOnlySpan<double> note = NoteOf(rank);
        return note.Slice(FirstNumberPlace, (int)note[CountPlace]);
    }
}
