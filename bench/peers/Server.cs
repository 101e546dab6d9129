// The echo server of server.ts on .NET's ReceiveFrom(Span, SocketFlags, SocketAddress).
using System.Net;
using System.Net.Sockets;

using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
Console.WriteLine(((IPEndPoint)socket.LocalEndPoint).Port);
var buffer = new byte[2048];
var from = new SocketAddress(AddressFamily.InterNetwork);
while (true) {
  var size = socket.ReceiveFrom(buffer, SocketFlags.None, from);
  if (size == 1) Console.WriteLine(GC.GetTotalAllocatedBytes(true));
  socket.SendTo(buffer.AsSpan(0, size), SocketFlags.None, from);
}
