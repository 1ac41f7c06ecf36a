import { newRequest } from "./library";
import type { Mpi, Request } from "./library";

const NOTICE_TAG = 3;

interface Transfer {
  readonly peer: number;
  readonly bytes: Buffer;
  readonly request: Request;
}

/** Messages about the run itself, as JSON. Nothing here blocks: a peer that is computing answers no call. */
export class Notices<Notice> {
  private outgoing: Transfer[] = [];
  private incoming: Transfer[] = [];

  constructor(private readonly mpi: Mpi) {}

  /** Whether everything posted has been taken, and everything begun has arrived, as of the last `collect`. */
  get settled(): boolean {
    return this.outgoing.length === 0 && this.incoming.length === 0;
  }

  post(peer: number, notice: Notice): void {
    const transfer = { peer, bytes: Buffer.from(JSON.stringify(notice)), request: newRequest() };
    this.mpi.sendConfirmed(transfer.bytes, peer, NOTICE_TAG, transfer.request);
    this.outgoing.push(transfer);
  }

  /** The notices that have arrived since the last call. */
  collect(): Notice[] {
    const { mpi } = this;
    const arrived: Notice[] = [];
    for (let next; (next = mpi.probe(NOTICE_TAG)) !== undefined;) {
      const transfer = { peer: next.peer, bytes: Buffer.alloc(next.length), request: newRequest() };
      mpi.receive(transfer.bytes, next.length, next.peer, NOTICE_TAG, transfer.request);
      this.incoming.push(transfer);
    }
    this.outgoing = this.outgoing.filter(({ request }) => !mpi.test(request));
    const slow = new Set<number>();
    this.incoming = this.incoming.filter(({ peer, bytes, request }) => {
      // A peer's notices are read in the order sent.
      if (slow.has(peer) || !mpi.test(request)) return slow.add(peer);
      arrived.push(JSON.parse(bytes.toString()) as Notice);
      return false;
    });
    return arrived;
  }
}
