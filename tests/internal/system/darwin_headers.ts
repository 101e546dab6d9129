// @ts-nocheck: tests have no type annotations
// Reads the tables that Go's x/sys generates from Apple's headers (Debian: golang-golang-x-sys-dev).
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";

const FOLDER = "/usr/share/gocode/src/golang.org/x/sys/unix";
const SIZES = {
  int8: 1,
  uint8: 1,
  byte: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
};

export const ARCHITECTURES = ["arm64", "amd64"];
/** Options for a test that reads the tables. Without them it is skipped, or in CI fails. */
export const needsDarwinHeaders = {
  ignore: !existsSync(FOLDER) && !process.env.KEELSON_REQUIRE_TOOLS,
};

/** Gives `constants` by name, and `struct(name)` as `{ size, align, offsets }` in bytes. */
export function darwinHeaders(architecture) {
  const text = ["zerrors", "ztypes"]
    .map((table) => readFileSync(`${FOLDER}/${table}_darwin_${architecture}.go`, "utf8")).join("");
  const constants = Object.fromEntries(
    [...text.matchAll(/^\t(\w+) += (?:syscall\.\w+\()?(-?)(0x[\da-f]+|\d+)\)?$/gm)]
      .map(([, name, sign, digits]) => [name, sign ? -Number(digits) : Number(digits)]),
  );
  function measure(type) {
    if (type.startsWith("*")) return { size: 8, align: 8 };
    const [, count, element] = type.match(/^\[(\d+)\](.+)/) ?? [];
    if (count) return { size: measure(element).size * count, align: measure(element).align };
    return type in SIZES ? { size: SIZES[type], align: SIZES[type] } : struct(type);
  }
  function struct(name) {
    const body = text.match(new RegExp(`^type ${name} struct \\{([^}]*)\\}`, "m"))[1];
    const result = { size: 0, align: 1, offsets: {} };
    for (const [, field, type] of body.matchAll(/^\t(\w+) +(\S+)/gm)) {
      const { size, align } = measure(type);
      result.offsets[field] = Math.ceil(result.size / align) * align;
      result.size = result.offsets[field] + size;
      result.align = Math.max(result.align, align);
    }
    result.size = Math.ceil(result.size / result.align) * result.align;
    return result;
  }
  return { constants, struct };
}
