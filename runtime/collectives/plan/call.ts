import { chain } from "../../chain/chain";
import { checkWithinActive } from "../../model/group";
import { hashText } from "../../hash";
import { world } from "../../model/world";
import type { Call } from "../../transport/transport";
import { hashNumber } from "./layout";
import type { Layout } from "./layout";

/** What all processes must agree on: the arrays, which must lie within the active group, and the options in `detail`. */
export function callOf(operation: string, layouts: readonly Layout[] = [], detail = ""): Call {
  for (const { group } of layouts) if (!world.active.contains(group)) checkWithinActive(`${operation}()`, group);
  const text = `${operation}(${(detail === "" ? layouts : [...layouts, detail]).join(", ")})`;
  return { text, hash: layouts.reduce((hash, layout) => hashNumber(hash, layout.hash), hashText(text)) };
}

export function begin(call: Call): void {
  if (chain.isOpen) chain.noteCollective(call.text);
  world.transport.begin(call, world.active);
}
