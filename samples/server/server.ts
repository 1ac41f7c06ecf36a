// An HTTP server that solves posted problems on a team, so its own event loop stays free.
//   npx tspc -p samples && node build/samples/server/server.js [port]
//   curl -o field.png -d '{"charges":[{"x":0.3,"y":0.4,"q":1},{"x":0.7,"y":0.6,"q":-1}]}' http://127.0.0.1:8080/solve
import { once } from "node:events";
import { createServer } from "node:http";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { Team } from "hpts/team";
import { Refusal, parseProblem } from "./problem.js";

type Solver = Team<typeof import("./solver.js")>;

const MAX_BODY_BYTES = 64 * 1024;
const MAX_WAITING = 32;

let waiting = 0;

function readBody(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
      else reject(new Refusal(413, `The body may have at most ${MAX_BODY_BYTES} bytes.`));
    });
    request.on("end", () => resolve(Buffer.concat(chunks).toString())).on("error", reject);
  });
}

async function solve(
  team: Solver,
  request: IncomingMessage,
  response: ServerResponse,
  signal: AbortSignal,
): Promise<Uint8Array> {
  if (request.method !== "POST" || request.url !== "/solve") throw new Refusal(404, "POST a problem to /solve.");
  const problem = parseProblem(await readBody(request));
  if (waiting >= MAX_WAITING) throw new Refusal(503, "Too many problems are waiting. Try again soon.");
  const onProgress = ({ residual }: { residual: number }): void => void response.setHeader("X-Residual", residual);
  waiting++;
  try {
    return await team.with({ signal, onProgress }).call("potential", problem);
  } finally {
    waiting--;
  }
}

async function answer(team: Solver, request: IncomingMessage, response: ServerResponse): Promise<void> {
  // A client that hangs up cancels its problem.
  const hangUp = new AbortController();
  response.on("close", () => hangUp.abort());
  try {
    const png = await solve(team, request, response, hangUp.signal);
    response.writeHead(200, { "Content-Type": "image/png" }).end(png);
  } catch (error) {
    if (hangUp.signal.aborted) return;
    if (!(error instanceof Refusal)) console.error(error);
    const { status, message } = error instanceof Refusal ? error : new Refusal(500, "The solver failed.");
    response.writeHead(status, { "Content-Type": "text/plain; charset=utf-8" }).end(`${message}\n`);
  }
}

async function main(port: number): Promise<void> {
  const team: Solver = await Team.start(join(__dirname, "solver.js"));
  const server = createServer({ requestTimeout: 10_000 }, (request, response) => void answer(team, request, response));
  await once(server.listen(port, "127.0.0.1"), "listening");
  console.log(`POST problems to http://127.0.0.1:${(server.address() as AddressInfo).port}/solve`);
}

main(Number(process.argv[2] ?? 8080)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
