// The side of a team that runs in a Web Worker.
import { teamErrors } from "../errors/team";
import { host } from "../host";
import { joinWorld } from "../model/grid";
import { becomeMember } from "../team/current";
import { Member } from "../team/member";
import type { Order } from "../team/protocol";
import { describeThrown } from "../team/remote-error";
import type { Thrown } from "../team/remote-error";
import { ThreadTransport } from "../transport/threads/thread-transport";
import type { WorkerScope } from "./browser";
import { CALLED_FROM, POSITION } from "./seat";
import type { Message, Seat } from "./seat";

/** Enough to reach past hpts's own frames to the program's. */
const STACK_FRAMES = 30;

/** Called by the script that a bundler's plugin makes for a module, which must load only once its process has joined. */
export function serve(load: () => Promise<object>, module: string): void {
  const scope = globalThis as unknown as WorkerScope;
  const tell = (message: Message, transfer?: ArrayBuffer[]): void => scope.postMessage(message, { transfer });
  const lose = (error: unknown): void => tell({ kind: "lost", thrown: describeThrown(error, outline) });
  Error.stackTraceLimit = STACK_FRAMES;
  let member: Member | undefined;

  function join(seat: Seat): Member {
    const transport = new ThreadTransport(seat, { report: () => undefined, place });
    host.setting = name => seat.env[name];
    joinWorld(transport);
    scope.close = () => lose(teamErrors.TEAM_PROCESS_ENDED({ process: seat.id, status: 0 }));
    return new Member(
      {
        module,
        abandoned: seat.abandoned,
        load: () => (host.prepareEngine(), load()),
        reply: tell,
        place,
        outline,
      },
      transport,
    );
  }

  scope.addEventListener("message", ({ data }) => {
    if (member === undefined) member = becomeMember(() => join(data as Seat));
    else member.obey(data as Order);
  });
  for (const type of ["error", "unhandledrejection"])
    scope.addEventListener(type, event => {
      event.preventDefault();
      lose(event.error ?? event.reason);
    });
}

const place = (): string | undefined => new Error().stack?.match(POSITION)?.join(CALLED_FROM);

function outline(thrown: unknown): Thrown {
  const { name, message, code, stack } = Object(thrown) as Record<string, unknown>;
  if (typeof name !== "string" || typeof message !== "string")
    return { name: "Error", message: typeof thrown === "string" ? thrown : host.inspect(thrown) };
  return {
    name,
    message,
    code: typeof code === "string" ? code : undefined,
    stack: typeof stack === "string" ? stack : undefined,
  };
}
