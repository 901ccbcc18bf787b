using Adjoint.Numerics.Files;

namespace Adjoint.Tests.Numerics;

public sealed class InputFileTests
{
    [Fact]
    public void ReadAtMost_StreamThatClaimsToBeEmpty_KeepsTheLimit()
    {
        using Device fitting = new([1, 2, 3]);
        using Device tooLong = new([1, 2, 3, 4]);

        Assert.Equal([1, 2, 3], InputFile.ReadAtMost(fitting, mostBytes: 3));
        Assert.Null(InputFile.ReadAtMost(tooLong, mostBytes: 3));
    }

    /// <summary>Like a device, it can seek and has the length 0.</summary>
    private sealed class Device(byte[] content) : MemoryStream(content)
    {
        public override long Length => 0;
    }
}
