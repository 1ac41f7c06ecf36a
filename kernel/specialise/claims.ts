// What a kernel assumes about which things are the same, as steps of its guard.
import type { Claim, Slot } from "../../runtime/compiled/variant";
import type { Specialiser } from "./specialiser";

/** Makes the guard check that captured variables are shared among closures as they are now. */
export function guardSharing(s: Specialiser): void {
  const { guard } = s;
  const live = guard.live();
  for (const { sink } of s.kept.values()) {
    if (sink?.reader === undefined) continue;
    for (const other of s.variables.keys()) {
      const isOwn =
        guard.steps[other].operation === "link" &&
        guard.steps[other].operands[0] === sink.target &&
        guard.steps[other].detail === guard.steps[sink.reader].detail;
      if (live[other] && !isOwn && guard.trait(other) === guard.trait(sink.reader))
        guard.pin(guard.step("aliased", [sink.target, other, sink.reader], sink.key));
    }
  }
}

const isIndex = (key: string | undefined): boolean => key === undefined || `${Number(key)}` === key;

/** The uses of arrays, columns and fields that a write could disturb. */
function claimsOf(s: Specialiser): Claim[] {
  const { guard } = s;
  const live = guard.live();
  const claims = new Map<string, Claim>();
  const claim = (slot: Slot, key: string | undefined, written: boolean): void => {
    if (written || !claims.has(`${slot} ${key}`)) claims.set(`${slot} ${key}`, { slot, key, written });
  };
  for (const { array, form, written } of s.program.references)
    if (form === "array" || form === "typed" || (form === "column" && written)) claim(array, undefined, written);
  for (const [{ key }, { sink }] of s.kept)
    if (sink !== undefined && key !== undefined) claim(sink.owner ?? sink.target, key, true);

  const writes = [...claims.values()].filter(({ slot, written }) => written && !guard.trait(slot).startsWith("array"));
  const isAtRisk = (key: string | undefined): boolean =>
    writes.some(write => write.key === key || write.key === undefined || (isIndex(write.key) && isIndex(key)));
  guard.steps.forEach(({ operation, operands: [object, name] }, slot) => {
    if (!live[slot]) return;
    const key =
      operation === "field" && guard.steps[name].operation === "constant" ? `${guard.values[name]}` : undefined;
    if (operation === "field" && (isAtRisk(key) || guard.trait(object).startsWith("typed"))) claim(object, key, false);
    // A part of a column has the same places as the whole.
    const isWrittenInPart = (): boolean =>
      writes.some(
        write => guard.steps[write.slot].operation === "only" && guard.steps[write.slot].operands[0] === slot,
      );
    if ((operation === "items" || operation === "pluck") && writes.length > 0 && !isWrittenInPart())
      claim(slot, undefined, false);
  });
  for (const { key, owner } of s.privates) if (isAtRisk(key)) claim(owner, key, false);
  return [...claims.values()];
}

/** Makes the guard check that what the kernel writes lies apart from all else. Returns whether it does now. */
export function guardApartness(s: Specialiser): boolean {
  const claims = claimsOf(s);
  const isNeeded = claims.some(
    ({ slot, written }) => written && (claims.length > 1 || s.guard.trait(slot).startsWith("column")),
  );
  const isApart =
    !isNeeded ||
    s.guard.pin(
      s.guard.step(
        "apart",
        claims.map(({ slot }) => slot),
        claims,
      ),
    ) === true;
  if (!isApart) guardDistinctness(s, claims);
  return isApart;
}

/** Overlap is refused, but one array under two names is not. So a refusal must not be taken for such an entry. */
function guardDistinctness({ guard }: Specialiser, claims: readonly Claim[]): void {
  for (const { slot, written } of claims)
    for (const other of claims)
      if (
        written &&
        other.slot !== slot &&
        guard.trait(other.slot) === guard.trait(slot) &&
        guard.trait(slot).startsWith("typed")
      )
        guard.pin(guard.step("operator", [slot, other.slot], "==="));
}
