// A page has no native code, so its time loops stay in JavaScript.
export const enterTimeLoop = (): { wait: number } => ({ wait: Infinity });
export const turnLimits = undefined;
