// For a team, and for `hpts run`.
import { dotProduct, print, processId, writeHalo } from "hpts";
import { Plate } from "./plate.js";

let plate = new Plate();

export function forever(): void {
  for (;;) plate.step();
}

export function solve(n: number, steps: number): number {
  plate = new Plate(n);
  for (let t = 1; t <= steps; t++) {
    plate.step();
    if (t === 20) dotProduct(plate.u, plate.u);
  }
  return dotProduct(plate.u, plate.u);
}

export const state = (): number[] => [plate.steps, dotProduct(plate.u, plate.u)];

export function disagree(): void {
  for (let t = 0; t < 9; t++) {
    plate.step();
    if (t === 4 && processId() === 1) writeHalo(plate.v);
  }
}

if (process.argv[2] === "solve") print(solve(Number(process.argv[3]), 24));
if (process.argv[2] === "disagree") disagree();
