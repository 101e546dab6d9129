import type { DateTimeKind } from "../date_time_kind.ts";
import type { LocaleOptions } from "../text/locale.ts";

/** Options for reading a `DateTime`. */
export interface DateTimeParseOptions extends LocaleOptions {
  /**
   * The kind of the result. Text with a zone is converted: to UTC for `Utc`, and otherwise to local
   * time. Text without one is taken as this kind.
   */
  kind?: DateTimeKind;
}
