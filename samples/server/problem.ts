// What a client posts, and the checks that bound the work it can ask for.

export interface Charge {
  /** From 0 to 1, rightwards and downwards. */
  x: number;
  y: number;
  q: number;
}

export interface Problem {
  points: number;
  charges: Charge[];
}

/** A request that is answered with this status and message. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const SIZES = [33, 65, 129, 257, 513, 1025, 2049];
const MAX_CHARGE = 1e100;

const within = (value: unknown, low: number, high: number): boolean =>
  typeof value === "number" && value >= low && value <= high;
const isCharge = (charge: Partial<Charge> | null): boolean =>
  within(charge?.x, 0, 1) && within(charge?.y, 0, 1) && within(charge?.q, -MAX_CHARGE, MAX_CHARGE);

export function parseProblem(body: string): Problem {
  let posted: Partial<Problem> | null;
  try {
    posted = JSON.parse(body);
  } catch (error) {
    throw new Refusal(400, `The body is not JSON: ${(error as Error).message}`);
  }
  const { points = 513, charges } = posted ?? {};
  if (!SIZES.includes(points)) throw new Refusal(400, `"points" must be one of ${SIZES.join(", ")}.`);
  if (!Array.isArray(charges) || charges.length === 0 || !charges.every(isCharge)) {
    throw new Refusal(
      400,
      '"charges" must be a list such as [{ "x": 0.3, "y": 0.5, "q": 1 }], with x and y from 0 to 1.',
    );
  }
  return { points, charges };
}
