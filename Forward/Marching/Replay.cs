using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.Marching;

/// <summary>
/// The records of a run's steps, within a budget of memory. The run is cut into segments with a checkpoint each.
/// Segments that do not fit are dropped, and computed again when they are needed, so one pass over the run costs at
/// most one more run.
/// </summary>
/// <param name="length">The steps in a segment.</param>
/// <param name="budget">
/// The bytes that records and checkpoints may take. One segment is held even if it does not fit.
/// </param>
/// <param name="ranks">They compute segments again together, so all go by the one with the least room.</param>
/// <param name="recompute">Gives the records from a checkpoint, for a first step and a count.</param>
internal sealed class Replay<TCheckpoint, TRecord>(
    int length,
    long budget,
    Ranks ranks,
    Func<TCheckpoint, int, int, IEnumerable<(TRecord Record, long Bytes)>> recompute
)
{
    // Dropped records are in the oldest generation, where the runtime lets more than a budget of garbage pile up.
    // So they are collected several times for each budget, unless they are too few to be worth the pause.
    private const int CollectionsPerBudget = 3;

    private readonly long budget = (long)ranks.Min(budget);
    private readonly List<Segment> segments = [];

    // The segments that have their records, in the order in which they got them.
    private readonly LinkedList<Segment> held = [];
    private long heldBytes;
    private long uncollectedBytes;

    /// <summary>Held while steps are computed again. Any other use of their scratch space has to hold it too.</summary>
    public Lock Gate { get; } = new();

    /// <summary>How many steps were added.</summary>
    public int Count { get; private set; }

    /// <summary>How many steps were computed again.</summary>
    public int Recomputed { get; private set; }

    /// <summary>The most bytes that were held at once.</summary>
    public long Peak { get; private set; }

    public bool HoldsAll => held.Count == segments.Count;

    /// <summary>Whether <see cref="Begin"/> is due before the next step is added.</summary>
    public bool IsAtCheckpoint => Count % length == 0;

    public TRecord this[int step]
    {
        get
        {
            lock (Gate)
            {
                (int index, int offset) = Math.DivRem(step, length);
                Segment segment = segments[index];
                if (segment.Records is null)
                    Restore(segment, firstStep: step - offset);
                return segment.Records![offset];
            }
        }
    }

    /// <summary>Starts a segment, whose records are kept only if asked for.</summary>
    public void Begin(TCheckpoint checkpoint, long checkpointBytes, bool keep)
    {
        Segment segment = new(checkpoint);
        segments.Add(segment);
        heldBytes += (long)ranks.Max(checkpointBytes);
        if (ranks.All(keep))
            Hold(segment);
    }

    public void Add(TRecord record, long recordBytes)
    {
        Count++;
        if (segments[^1].Records is not null)
            Store(segments[^1], record, recordBytes);
    }

    private void Restore(Segment segment, int firstStep)
    {
        MakeRoomForSegment();
        Hold(segment);
        try
        {
            int count = Math.Min(length, Count - firstStep);
            foreach ((TRecord record, long recordBytes) in recompute(segment.Checkpoint, firstStep, count))
                Store(segment, record, recordBytes);
        }
        catch
        {
            // A segment with only some of its records would pass for a whole one.
            Drop(segment);
            throw;
        }

        Recomputed += segment.Records!.Count;
    }

    /// <summary>
    /// Frees as much as the newest segment took. The latest in time go first, since a backward sweep never returns to
    /// them.
    /// </summary>
    private void MakeRoomForSegment()
    {
        while (held.Count > 0 && heldBytes + held.Last!.Value.Bytes > budget)
            Drop(held.MaxBy(segment => segments.IndexOf(segment))!);
    }

    private void Hold(Segment segment)
    {
        segment.Records = [];
        held.AddLast(segment);
    }

    private void Store(Segment segment, TRecord record, long recordBytes)
    {
        recordBytes = (long)ranks.Max(recordBytes);
        segment.Records!.Add(record);
        segment.Bytes += recordBytes;
        heldBytes += recordBytes;
        while (heldBytes > budget && held.First!.Value != segment)
            Drop(held.First.Value);
        Peak = Math.Max(Peak, heldBytes);
    }

    private void Drop(Segment segment)
    {
        held.Remove(segment);
        heldBytes -= segment.Bytes;
        uncollectedBytes += segment.Bytes;
        segment.Bytes = 0;
        segment.Records = null;

        if (uncollectedBytes >= budget / CollectionsPerBudget && Garbage.IsWorthCollecting(uncollectedBytes))
        {
            uncollectedBytes = 0;
            GC.Collect();
        }
    }

    private sealed class Segment(TCheckpoint checkpoint)
    {
        public TCheckpoint Checkpoint => checkpoint;

        /// <summary>Its records, or null while they are not held.</summary>
        public List<TRecord>? Records { get; set; }

        public long Bytes { get; set; }
    }
}
