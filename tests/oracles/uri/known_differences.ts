// Where .NET 10 breaks a rule that Keelson promises. Each entry rewrites the text so as to step
// around that one fault. A difference is put down to an entry only if .NET's answer for the
// rewritten text is exactly Keelson's answer for the original.

const HOST = /^(\s*(?:[^/\\?#]*[/\\]{2,}|mailto:)(?:[^/\\?#@]*@)?)([^/\\?#]*)/i;

export const KNOWN_DIFFERENCES = {
  "white space at an end is kept": (text) => text.trim(),

  "a host keeps capitals beyond ASCII": (text) =>
    text.replace(
      HOST,
      (_, before, host) => before + host.replace(/[^\0-\x7fİ]/gu, (one) => one.toLowerCase()),
    ),

  "an escape just after a stray % is not normalized": (text) =>
    text.replace(/%(?![0-9a-f]{2})(?=[^]?[%\x80-\uffff])/gi, "%25"),

  "a file path with a backslash keeps its dot segments": (text) =>
    text.replace(
      /^(file:\/\/[^/\\?#]*\/)([^?#]*)/i,
      (_, before, path) => before + path.replaceAll("\\", "%5C"),
    ),
};
