/**
 * The key of the method through which an object formats itself. `format("{0:spec}", value)` calls
 * `value[formatSymbol]("spec")`, and passes `""` where the item has no specifier.
 */
export const formatSymbol: unique symbol = Symbol.for("keelson.format");
