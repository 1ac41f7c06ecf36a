import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import { host } from "../host";

/** "auto", "off", or the sizes of the tiles in the first few directions. */
export type TilingSetting = "auto" | "off" | readonly number[];

let known: TilingSetting | undefined;

export const tilingSetting = (): TilingSetting => (known ??= parse(host.setting("HPTS_TILING") || "on"));

function parse(value: string): TilingSetting {
  if (value === "off") return value;
  if (value === "on") return "auto";
  if (/^[1-9]\d{0,7}(?:x[1-9]\d{0,7}){0,2}$/.test(value)) return value.split("x").map(Number);
  throw modelErrors.BAD_TILING({ value: show(value) });
}
