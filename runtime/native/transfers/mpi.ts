// The twin of `MpiLink`, for messages that travel in their heads.
import type { Native } from "../../compiled/toolchain";
import { HEADER_BYTES } from "../../transport/link";
import { HEAD_BYTES, HEAD_TAG, INLINE_BYTES } from "../../transport/mpi/mpi-link";
import type { MpiLink } from "../../transport/mpi/mpi-link";
import type { MpiTransport } from "../../transport/mpi/mpi-transport";
import type { Carrier } from "./carrier";

const POLLS = 256;

/** A handle is an int or a pointer. Either goes in a register, so one type does for both. */
const SOURCE = `typedef int Start(void *buffer, int count, int64 type, int peer, int tag, int64 group, void *request);
typedef struct { Start *send, *receive; int (*test)(void *request, int *flag, void *status); int64 byte, world; } Shared;
typedef struct { int *head; void *request; int64 peer; } End;

INLINE char *payload_of(int *header, int64 length) { return (char *)header + ${HEADER_BYTES}; }
INLINE int *next_out(const Shared *shared, const End *end) { return end->head; }

INLINE int post(const Shared *shared, const End *end, int *header, int64 length) {
  shared->send(header, ${HEADER_BYTES} + length, shared->byte, end->peer, ${HEAD_TAG}, shared->world, end->request);
  return 0;
}

/* A finished request becomes the null one, which passes every later test. */
INLINE int is_sent(const Shared *shared, const End *end) {
  int flag;
  int64 status[8];
  shared->test(end->request, &flag, status);
  return flag;
}

INLINE void expect(const Shared *shared, const End *end) {
  shared->receive(end->head, ${HEAD_BYTES}, shared->byte, end->peer, ${HEAD_TAG}, shared->world, end->request);
}

INLINE int *next_in(const Shared *shared, const End *end) { return is_sent(shared, end) ? end->head : 0; }
INLINE int release(const End *end) { return 0; }
`;

export function mpiCarrier(transport: MpiTransport, { addressOf }: Native): Carrier<MpiLink> {
  const { library, abi } = transport.mpi;
  const functions = ["MPI_Isend", "MPI_Irecv", "MPI_Test"].map(name => library.symbol(name));
  return {
    transport,
    source: SOURCE,
    longest: INLINE_BYTES,
    polls: POLLS,
    shared: [...functions, abi.byte, abi.world].map(Number),
    endOf(link, sends) {
      const { head, headRequest } = sends ? link.out : link.in;
      return [addressOf(head), addressOf(headRequest), link.peer];
    },
    handOver(sends, receives) {
      for (let k = 0; k < sends.length; k++) sends[k].out.started = true;
      for (let k = 0; k < receives.length; k++) receives[k].in.started = receives[k].in.headPending = true;
      return false;
    },
    wake: () => undefined,
  };
}
