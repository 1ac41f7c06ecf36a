// The twin of `MpiLink`, for messages that travel in their heads, or whose bodies are one chunk.
import type { Native } from "../../compiled/toolchain";
import { HEADER_BYTES } from "../../transport/link";
import { BODY_TAG, CHUNK, HEAD_BYTES, HEAD_TAG, INLINE_BYTES } from "../../transport/mpi/mpi-link";
import type { MpiLink } from "../../transport/mpi/mpi-link";
import { QUICK_POLLS } from "../../transport/mpi/mpi-transport";
import type { MpiTransport } from "../../transport/mpi/mpi-transport";
import type { Carrier } from "./carrier";
import { Status } from "./source";

const POLLS = 4096;
/** After these, it offers its core to others as often as the transport does. */
const EAGER_POLLS = 256;
/** Each offer may cost a time slice, and the transport must have the wait back to look for failures. */
const PATIENCE_NS = 1e6;

/** A handle is an int or a pointer. Either goes in a register, so one type does for both. */
const SOURCE = `typedef int Start(void *buffer, int count, int64 type, int peer, int tag, int64 group, void *request);
typedef struct { Start *send, *receive; int (*test)(void *request, int *flag, void *status); int64 byte, world, chunk; } Shared;
typedef struct { int *head; void *request, *body_request; int64 peer; } End;
int sched_yield(void), timespec_get(int64 *time, int base);

INLINE char *payload_of(int *header, int64 length) { return (char *)header + ${HEADER_BYTES}; }
INLINE int *next_out(const Shared *shared, const End *end) { return end->head; }

INLINE int post(const Shared *shared, const End *end, int *header, int64 length) {
  shared->send(header, ${HEADER_BYTES} + length, shared->byte, end->peer, ${HEAD_TAG}, shared->world, end->request);
  return 0;
}

/* A finished request becomes the null one, which passes every later test. */
INLINE int is_finished(const Shared *shared, void *request) {
  int flag;
  int64 status[8];
  shared->test(request, &flag, status);
  return flag;
}

INLINE int is_sent(const Shared *shared, const End *end) { return is_finished(shared, end->request); }

INLINE int goes_on(int64 polls) {
  static int64 deadline;
  if (polls > ${POLLS - EAGER_POLLS} || polls % ${QUICK_POLLS} != 0) return polls > 0;
  int64 time[2];
  sched_yield();
  timespec_get(time, 1);
  const int64 now = time[0] * 1000000000 + time[1];
  if (polls == ${POLLS - EAGER_POLLS}) deadline = now + ${PATIENCE_NS};
  return polls > 0 && now < deadline;
}

INLINE void expect(const Shared *shared, const End *end) {
  shared->receive(end->head, ${HEAD_BYTES}, shared->byte, end->peer, ${HEAD_TAG}, shared->world, end->request);
}

INLINE int *next_in(const Shared *shared, const End *end) { return is_sent(shared, end) ? end->head : 0; }
INLINE int release(const End *end) { return 0; }
`;

const LONG_SOURCE = `static int move_long(Table *table) {
  const Shared *shared = &table->shared;
  Message *sends = table->messages, *receives = sends + table->sends, *last = receives + table->receives, *m;
  char *to = table->heap + (int64)table->to, *from = table->heap + (int64)table->from;
  int64 polls = table->polls;
  if (sends->length > shared->chunk || table->receives > 1) return ${Status.untouched};
  for (m = sends; m < receives; m++) {
    m->header = m->end.head;
    m->header[${CHUNK}] = shared->chunk;
    write_header(table, m);
    post(shared, &m->end, m->header, 0);
    shared->send(from, m->length, shared->byte, m->end.peer, ${BODY_TAG}, shared->world, m->end.body_request);
  }
  for (m = sends; m < receives; m++)
    while (!is_finished(shared, m->end.body_request) || !is_sent(shared, &m->end)) if (!goes_on(--polls)) return ${Status.posted};
  for (m = receives; m < last; m++) {
    expect(shared, &m->end);
    if (!has_come(table, m, &polls) || m->header[${CHUNK}] < m->length) return ${Status.started};
    /* A body is sent with its head, so this wait ends. */
    shared->receive(to, m->length, shared->byte, m->end.peer, ${BODY_TAG}, shared->world, m->end.body_request);
    while (!is_finished(shared, m->end.body_request)) goes_on(--polls);
  }
  for (m = sends; m < last; m++) ++*m->tally;
  return ${Status.done};
}
`;

export function mpiCarrier(transport: MpiTransport, { addressOf }: Native): Carrier<MpiLink> {
  const { library, abi } = transport.mpi;
  const functions = ["MPI_Isend", "MPI_Irecv", "MPI_Test"].map(name => library.symbol(name));
  return {
    transport,
    source: SOURCE,
    longSource: LONG_SOURCE,
    longest: INLINE_BYTES,
    polls: POLLS,
    shared: [...functions, abi.byte, abi.world, transport.options.chunkBytes].map(Number),
    endOf(link, sends) {
      const { head, headRequest, bodyRequest } = sends ? link.out : link.in;
      return [addressOf(head), addressOf(headRequest), addressOf(bodyRequest), link.peer];
    },
    handOver(sends, receives, isPosted) {
      for (let k = 0; k < sends.length; k++) {
        const { out } = sends[k];
        out.started = true;
        out.isPosted = out.bodyPending = isPosted;
      }
      for (let k = 0; k < receives.length; k++) receives[k].in.started = receives[k].in.headPending = true;
      return false;
    },
    wake: () => undefined,
  };
}
