/** Something that drags the fluid along and dyes it. Lengths are parts of the square's side. */
export interface Spoon {
  readonly x: number;
  readonly y: number;
  /** How far it moves in a step. */
  readonly dx: number;
  readonly dy: number;
  /** In turns of the colour wheel. */
  readonly hue: number;
}

/** Three spoons that wander by themselves. */
export function wanderers(step: number): Spoon[] {
  return [0, 1, 2].map(k => {
    const angle = (2 * Math.PI * k) / 3 + step / 260;
    const aim = angle + Math.PI + 0.7 * Math.sin(step / 47 + 2 * k);
    return {
      x: 0.5 + 0.34 * Math.cos(angle),
      y: 0.5 + 0.34 * Math.sin(angle),
      dx: 0.007 * Math.cos(aim),
      dy: 0.007 * Math.sin(aim),
      hue: k / 3 + step / 1500,
    };
  });
}

/** How much red, green or blue there is in a hue. */
export const tint = (hue: number, channel: number): number =>
  (0.5 + 0.5 * Math.cos(2 * Math.PI * (hue - channel / 3))) ** 2;
