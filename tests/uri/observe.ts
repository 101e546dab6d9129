// @ts-nocheck: tests have no type annotations
// Answers the questions of tests/oracles/uri/Oracle.cs with Keelson, in the same form.
import { Uri } from "../../uri/mod.ts";

export const PROPERTIES = [
  "absoluteUri",
  "scheme",
  "userInfo",
  "host",
  "hostNameType",
  "dnsSafeHost",
  "idnHost",
  "port",
  "authority",
  "absolutePath",
  "localPath",
  "segments",
  "query",
  "pathAndQuery",
  "fragment",
  "isDefaultPort",
  "isFile",
  "isLoopback",
  "isUnc",
];

export function observe([topic, ...fields]) {
  const answer = {};
  const add = (name, read) => {
    try {
      const value = read();
      answer[name] = Array.isArray(value) ? value.join(" ") : String(value);
    } catch (error) {
      answer[name] = "!" + error.name;
    }
  };
  const create = (name, ...args) => {
    let uri;
    add(name, () => {
      uri = topic === "combine" ? new Uri(new Uri(args[0]), args[1]) : new Uri(...args);
      return uri.isAbsoluteUri ? "absolute" : "relative";
    });
    return uri;
  };

  if (topic === "text") {
    const [text] = fields;
    add("checkHostName", () => Uri.checkHostName(text));
    add("checkSchemeName", () => Uri.checkSchemeName(text));
    add("escapeDataString", () => Uri.escapeDataString(text));
    add("escapeUriString", () => Uri.escapeUriString(text));
    add("unescapeDataString", () => Uri.unescapeDataString(text));
    return answer;
  }
  if (topic === "relate") {
    const uri = create("result", fields[0]);
    const other = uri && create("other", fields[1], 0);
    if (!other) return answer;
    add("equals", () => uri.equals(other));
    add("isBaseOf", () => uri.isBaseOf(other));
    add("makeRelativeUri", () => uri.makeRelativeUri(other).originalString);
    return answer;
  }

  const uri = create("result", fields[0], fields[1]);
  if (!uri) return answer;
  add("toString", () => uri.toString());
  if (uri.isAbsoluteUri) {
    for (const name of PROPERTIES) add(name, () => uri[name]);
    for (const part of [0, 1, 2, 3]) add(`getLeftPart${part}`, () => uri.getLeftPart(part));
  }
  if (topic === "parse") {
    add("originalString", () => uri.originalString);
    add("isWellFormedOriginalString", () => uri.isWellFormedOriginalString());
    add("getComponents", () => uri.getComponents(fields[2], fields[3]));
  }
  return answer;
}
