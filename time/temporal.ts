import { wrongType } from "../internal/describe.ts";
import { NotSupportedError } from "../errors.ts";

/**
 * An instance of the class `Temporal[Name]`. In a program that has no declarations of `Temporal`,
 * it is any object with that class's tag.
 */
export type TemporalValue<Name extends string> = typeof globalThis extends
  { Temporal: Record<Name, { prototype: infer Instance }> } ? Instance
  : { readonly [Symbol.toStringTag]: `Temporal.${Name}` };

/** Calls the constructor of `Temporal[name]`. */
export function createTemporal<Name extends string>(
  name: Name,
  ...args: unknown[]
): TemporalValue<Name> {
  type Classes = Record<string, new (...args: unknown[]) => TemporalValue<Name>>;
  const classes = (globalThis as unknown as { Temporal?: Classes }).Temporal;
  if (classes === undefined) {
    throw new NotSupportedError(`Cannot create a Temporal.${name}: this runtime has no Temporal`);
  }
  return new classes[name](...args);
}

/** The tag by which a Temporal object is known, whether it is native or from a polyfill. */
export function tagOf(value: unknown): unknown {
  return (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag];
}

/** The nanoseconds from the start of 1970 to a Temporal date, and whether it is an exact instant. */
export function readTemporal(action: string, value: unknown): [bigint, isInstant: boolean] {
  type Exact = { epochNanoseconds: bigint };
  switch (tagOf(value)) {
    case "Temporal.Instant":
    case "Temporal.ZonedDateTime":
      return [(value as Exact).epochNanoseconds, true];
    case "Temporal.PlainDateTime":
    case "Temporal.PlainDate": {
      const plain = value as { toZonedDateTime(zone: string): Exact };
      return [plain.toZonedDateTime("UTC").epochNanoseconds, false];
    }
    default: {
      const kinds = "a Temporal.Instant, ZonedDateTime, PlainDateTime or PlainDate";
      throw wrongType(action, "the value", kinds, value);
    }
  }
}
