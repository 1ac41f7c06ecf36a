// The parallel half of the server: every process of the team runs `potential`.
import { at, zeros, zerosLike } from "hpts";
import { encodePng } from "hpts/io";
import { reportProgress } from "hpts/team";
import { largestResidual, layout, vCycle } from "../lib/v-cycle.js";
import type { Problem } from "./problem.js";

const MAX_CYCLES = 20;
const TOLERANCE = 1e-9;

/** A picture of the electric potential round point charges in an earthed square. */
export function potential({ points, charges }: Problem): Uint8Array {
  const [x, y] = layout(points);
  using f = zeros([x, y]),
    u = zerosLike(f);
  const nearest = (position: number): number => Math.min(points - 2, Math.max(1, Math.round(position * (points - 1))));
  for (const charge of charges) {
    at(x, nearest(charge.y), i => at(y, nearest(charge.x), j => f.set(i, j, f.at(i, j) + charge.q)));
  }

  const strongest = Math.max(...charges.map(charge => Math.abs(charge.q)));
  for (let cycle = 1; cycle <= MAX_CYCLES; cycle++) {
    vCycle(u, f);
    const residual = largestResidual(u, f);
    reportProgress({ cycle, residual });
    if (residual <= TOLERANCE * strongest) break;
  }
  return encodePng(u, { colormap: "coolwarm", min: -0.4 * strongest, max: 0.4 * strongest });
}
