// A .NET client for echo servers on the UDP and the TCP port that it is given.
using System.Net;
using System.Net.Sockets;

var random = new Random(1);
using var udp = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
udp.ReceiveTimeout = 10_000;
var server = new IPEndPoint(IPAddress.Loopback, int.Parse(args[0])).Serialize();
var from = new SocketAddress(AddressFamily.InterNetwork);
var reply = new byte[65536];
foreach (var size in new[] { 0, 1, 1200, 65507 }) {
  var datagram = new byte[size];
  random.NextBytes(datagram);
  udp.SendTo(datagram, SocketFlags.None, server);
  var count = udp.ReceiveFrom(reply, SocketFlags.None, from);
  Console.WriteLine(reply.AsSpan(0, count).SequenceEqual(datagram) && from.Equals(server));
}

using var tcp = new TcpClient();
tcp.Connect(IPAddress.Loopback, int.Parse(args[1]));
var stream = tcp.GetStream();
var data = new byte[20_000_000];
random.NextBytes(data);
var echoed = new MemoryStream();
var reading = stream.CopyToAsync(echoed);
await stream.WriteAsync(data);
tcp.Client.Shutdown(SocketShutdown.Send);
await reading;
Console.WriteLine(echoed.ToArray().AsSpan().SequenceEqual(data));
