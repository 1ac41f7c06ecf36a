import { hpts, outputOf } from "./programs";

/** Runs a program of properties.mjs, and expects all its properties to hold. The environment overrides `env`. */
export function expectProperties(program: string, processes: number, env: Record<string, string> = {}): void {
  const lines = outputOf(
    hpts(["run", "-n", String(processes), program], { env: { ...env, ...process.env }, seconds: 170 }),
  )
    .trimEnd()
    .split("\n");
  expect(lines.filter(line => !line.startsWith("ok "))).toEqual([]);
}
