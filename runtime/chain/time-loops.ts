// What rewritten time loops call. The second function of each pair takes what the first returned.
import { chain } from "./chain";
import { tilingSetting } from "./setting";

export function openChain(): boolean {
  const wasOpen = chain.isOpen;
  if (!wasOpen) chain.noteTimeLoop();
  chain.isOpen = tilingSetting() !== "off";
  return wasOpen;
}

export function closeChain(wasOpen: boolean): void {
  chain.isOpen = wasOpen;
  if (!wasOpen) chain.finish("the end of the time loop");
}

/** Comes before something that the transformer cannot see into. If that throws, nothing more is put off in this time loop. */
export function pauseChain(cause: string): boolean {
  if (!chain.isOpen) return false;
  chain.isOpen = false;
  chain.finish(cause);
  return true;
}

export function resumeChain<T>(wasOpen: boolean, result: T): T {
  chain.isOpen = wasOpen;
  return result;
}
