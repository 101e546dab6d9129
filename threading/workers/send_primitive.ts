import { sendable } from "../../internal/sendable.ts";
import { closed } from "../state/checks.ts";
import { WaitHandle } from "../wait_handle.ts";

/** Lets a primitive cross to a `Thread` as its handle. Call it as {@link sendable} is called. */
export function sendPrimitive<Handle, T extends { readonly handle: Handle }>(
  type: { prototype: T; fromHandle(handle: Handle): T },
  name: string,
  file: string,
): void {
  sendable(type, name, file, {
    save(primitive) {
      if (primitive.handle !== WaitHandle.InvalidHandle) return primitive.handle;
      throw closed("send it to a thread", primitive);
    },
    load: (handle: Handle) => type.fromHandle(handle),
  });
}
