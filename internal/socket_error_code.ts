/** Why a socket operation failed, by Winsock's numbers, as in .NET's `SocketError` enum. */
export const SocketErrorCode = {
  /** The operation succeeded. */
  Success: 0,
  /** An unspecified socket error occurred. */
  SocketError: -1,
  /** The socket was closed during the operation. */
  OperationAborted: 995,
  /** The operation will finish later. */
  IOPending: 997,
  /** The call was interrupted. */
  Interrupted: 10004,
  /** Permission was denied. */
  AccessDenied: 10013,
  /** A pointer is not valid. */
  Fault: 10014,
  /** An argument is not valid. */
  InvalidArgument: 10022,
  /** Too many descriptors are open. */
  TooManyOpenSockets: 10024,
  /** The operation would block. */
  WouldBlock: 10035,
  /** The operation is in progress. */
  InProgress: 10036,
  /** The operation is already in progress. */
  AlreadyInProgress: 10037,
  /** The descriptor is not a socket. */
  NotSocket: 10038,
  /** A destination address is required. */
  DestinationAddressRequired: 10039,
  /** The datagram is too large. */
  MessageSize: 10040,
  /** The protocol does not suit the socket type. */
  ProtocolType: 10041,
  /** The option is unknown at this level. */
  ProtocolOption: 10042,
  /** The protocol is not supported. */
  ProtocolNotSupported: 10043,
  /** The socket type is not supported. */
  SocketNotSupported: 10044,
  /** This socket does not support the operation. */
  OperationNotSupported: 10045,
  /** The protocol family is not supported. */
  ProtocolFamilyNotSupported: 10046,
  /** The address family is not supported. */
  AddressFamilyNotSupported: 10047,
  /** The address is already in use. */
  AddressAlreadyInUse: 10048,
  /** The address is not available on this machine. */
  AddressNotAvailable: 10049,
  /** The network is down. */
  NetworkDown: 10050,
  /** The network is unreachable. */
  NetworkUnreachable: 10051,
  /** The network dropped the connection. */
  NetworkReset: 10052,
  /** The connection was aborted. */
  ConnectionAborted: 10053,
  /** The peer reset the connection. */
  ConnectionReset: 10054,
  /** No buffer space is available. */
  NoBufferSpaceAvailable: 10055,
  /** The socket is already connected. */
  IsConnected: 10056,
  /** The socket is not connected. */
  NotConnected: 10057,
  /** The connection is shut down for sending. */
  Shutdown: 10058,
  /** The operation timed out. */
  TimedOut: 10060,
  /** The peer refused the connection. */
  ConnectionRefused: 10061,
  /** The host is down. */
  HostDown: 10064,
  /** The host is unreachable. */
  HostUnreachable: 10065,
  /** Too many processes use sockets. */
  ProcessLimit: 10067,
  /** The network subsystem is not ready. */
  SystemNotReady: 10091,
  /** The socket provider's version is not supported. */
  VersionNotSupported: 10092,
  /** The socket provider is not initialized. */
  NotInitialized: 10093,
  /** A graceful shutdown is in progress. */
  Disconnecting: 10101,
  /** The class was not found. */
  TypeNotFound: 10109,
  /** The host name is not known. */
  HostNotFound: 11001,
  /** The name server gave no answer for now. */
  TryAgain: 11002,
  /** The name lookup failed for good. */
  NoRecovery: 11003,
  /** The host has no address of the requested kind. */
  NoData: 11004,
} as const;

/** One of the numbers of {@linkcode SocketErrorCode}. */
export type SocketErrorCode = typeof SocketErrorCode[keyof typeof SocketErrorCode];

/** The POSIX name and the cause in words, for each code. */
export const SOCKET_ERRORS: Record<keyof typeof SocketErrorCode, [code: string, cause: string]> = {
  Success: ["OK", "the operation succeeded"],
  SocketError: ["UNKNOWN", "an unspecified socket error occurred"],
  OperationAborted: ["ECANCELED", "the socket was closed during the operation"],
  IOPending: ["EINPROGRESS", "the operation will finish later"],
  Interrupted: ["EINTR", "the call was interrupted"],
  AccessDenied: ["EACCES", "permission was denied"],
  Fault: ["EFAULT", "a pointer is not valid"],
  InvalidArgument: ["EINVAL", "an argument is not valid"],
  TooManyOpenSockets: ["EMFILE", "too many descriptors are open"],
  WouldBlock: ["EAGAIN", "the operation would block"],
  InProgress: ["EINPROGRESS", "the operation is in progress"],
  AlreadyInProgress: ["EALREADY", "the operation is already in progress"],
  NotSocket: ["ENOTSOCK", "the descriptor is not a socket"],
  DestinationAddressRequired: ["EDESTADDRREQ", "a destination address is required"],
  MessageSize: ["EMSGSIZE", "the datagram is too large"],
  ProtocolType: ["EPROTOTYPE", "the protocol does not suit the socket type"],
  ProtocolOption: ["ENOPROTOOPT", "the option is unknown at this level"],
  ProtocolNotSupported: ["EPROTONOSUPPORT", "the protocol is not supported"],
  SocketNotSupported: ["ESOCKTNOSUPPORT", "the socket type is not supported"],
  OperationNotSupported: ["EOPNOTSUPP", "this socket does not support the operation"],
  ProtocolFamilyNotSupported: ["EPFNOSUPPORT", "the protocol family is not supported"],
  AddressFamilyNotSupported: ["EAFNOSUPPORT", "the address family is not supported"],
  AddressAlreadyInUse: ["EADDRINUSE", "the address is already in use"],
  AddressNotAvailable: ["EADDRNOTAVAIL", "the address is not available on this machine"],
  NetworkDown: ["ENETDOWN", "the network is down"],
  NetworkUnreachable: ["ENETUNREACH", "the network is unreachable"],
  NetworkReset: ["ENETRESET", "the network dropped the connection"],
  ConnectionAborted: ["ECONNABORTED", "the connection was aborted"],
  ConnectionReset: ["ECONNRESET", "the peer reset the connection"],
  NoBufferSpaceAvailable: ["ENOBUFS", "no buffer space is available"],
  IsConnected: ["EISCONN", "the socket is already connected"],
  NotConnected: ["ENOTCONN", "the socket is not connected"],
  Shutdown: ["EPIPE", "the connection is shut down for sending"],
  TimedOut: ["ETIMEDOUT", "the operation timed out"],
  ConnectionRefused: ["ECONNREFUSED", "the peer refused the connection"],
  HostDown: ["EHOSTDOWN", "the host is down"],
  HostUnreachable: ["EHOSTUNREACH", "the host is unreachable"],
  ProcessLimit: ["EPROCLIM", "too many processes use sockets"],
  SystemNotReady: ["UNKNOWN", "the network subsystem is not ready"],
  VersionNotSupported: ["UNKNOWN", "the socket provider's version is not supported"],
  NotInitialized: ["UNKNOWN", "the socket provider is not initialized"],
  Disconnecting: ["ESHUTDOWN", "a graceful shutdown is in progress"],
  TypeNotFound: ["UNKNOWN", "the class was not found"],
  HostNotFound: ["EAI_NONAME", "the host name is not known"],
  TryAgain: ["EAI_AGAIN", "the name server gave no answer for now"],
  NoRecovery: ["EAI_FAIL", "the name lookup failed for good"],
  NoData: ["EAI_NODATA", "the host has no address of the requested kind"],
};

/** The POSIX name and the cause in words that go with `errorCode`. */
export function describeSocketError(errorCode: SocketErrorCode): [code: string, cause: string] {
  const names = Object.keys(SocketErrorCode) as (keyof typeof SocketErrorCode)[];
  return SOCKET_ERRORS[names.find((name) => SocketErrorCode[name] === errorCode) ?? "SocketError"];
}
