// For each line, a JSON string, prints what .NET makes of it as an address, end point and network.
using System.Net;
using System.Text.Json;

using var output = new StreamWriter(Console.OpenStandardOutput());
// All input is read first: Deno's execFileSync reads no output until it has written all of it.
foreach (string line in Console.In.ReadToEnd().Split('\n'))
{
    string text = JsonSerializer.Deserialize<string>(line)!;
    output.WriteLine(string.Join(" | ",
        IPAddress.TryParse(text, out var address) ? Address(address) : "-",
        IPEndPoint.TryParse(text, out var endPoint) ? EndPoint(endPoint) : "-",
        IPNetwork.TryParse(text, out var network) ? Network(network, text) : "-"));
}

static string Address(IPAddress a)
{
    bool[] flags =
    [
        a.IsIPv4MappedToIPv6, a.IsIPv6LinkLocal, a.IsIPv6SiteLocal, a.IsIPv6UniqueLocal,
        a.IsIPv6Multicast, a.IsIPv6Teredo,
    ];
    return $"{a} {Convert.ToHexStringLower(a.GetAddressBytes())} {a.MapToIPv4()} {a.MapToIPv6()} {Bits(flags)}";
}

static string EndPoint(IPEndPoint e)
{
    var native = e.Serialize();
    return $"{e} {Convert.ToHexStringLower(native.Buffer.Span[..native.Size])}";
}

// Asks about the address that was written with each of its bits flipped in turn. Mapped
// addresses are left out: .NET denies that an IPv6 network such as ::/8 holds them.
static string Network(IPNetwork n, string text)
{
    byte[] bytes = IPAddress.Parse(text[..text.LastIndexOf('/')]).GetAddressBytes();
    var answers = Enumerable.Range(0, bytes.Length * 8).Select(bit =>
    {
        byte[] other = [.. bytes];
        other[bit / 8] ^= (byte)(128 >> bit % 8);
        var address = new IPAddress(other);
        return !address.IsIPv4MappedToIPv6 && n.Contains(address);
    });
    return $"{n} {Bits(answers)}";
}

static string Bits(IEnumerable<bool> flags) => string.Concat(flags.Select(flag => flag ? '1' : '0'));
