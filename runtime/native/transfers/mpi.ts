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
/** A longer one is long beside what JavaScript costs. */
const LONGEST_BODY = 64 << 10;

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

/** A body without a buffer is one piece of its array. */
const LONG_SOURCE = `INLINE int has_body(const Message *m) { return m->length > ${INLINE_BYTES}; }

static void send_long(const Table *table, Message *m, const Move *move, char *from) {
  const Shared *shared = &table->shared;
  m->header = m->end.head;
  m->header[${CHUNK}] = shared->chunk;
  write_header(table, m);
  char *packed = has_body(m) ? m->buffer : payload_of(m->header, m->length);
  if (packed) copy(packed, from, move, m->moves, table->size);
  post(shared, &m->end, m->header, has_body(m) ? 0 : m->length);
  if (!has_body(m)) return;
  shared->send(packed ? packed : from + move->from.at, m->length, shared->byte, m->end.peer, ${BODY_TAG}, shared->world, m->end.body_request);
}

static int move_long(Table *table) {
  const Shared *shared = &table->shared;
  Message *sends = table->messages, *receives = sends + table->sends, *last = receives + table->receives, *m;
  const Move *move = (Move *)last, *first_in;
  char *to = table->heap + (int64)table->to, *from = table->heap + (int64)table->from;
  int64 polls = table->polls;
  int status = 0;
  for (m = sends; m < receives; m++) if (has_body(m) && m->length > shared->chunk) return ${Status.untouched};
  for (m = receives; m < last; m++) expect(shared, &m->end);
  for (m = sends; m < receives; move += m++->moves) send_long(table, m, move, from);
  copy(to, from, move, table->local_moves, table->size);
  first_in = move + table->local_moves;

  for (m = receives; m < last; m++)
    if (!has_come(table, m, &polls) || (has_body(m) && m->header[${CHUNK}] < m->length)) return ${Status.posted};
  for (m = receives, move = first_in; m < last; move += m++->moves)
    if (has_body(m))
      shared->receive(m->buffer ? m->buffer : to + move->to.at, m->length, shared->byte, m->end.peer, ${BODY_TAG}, shared->world, m->end.body_request);
  for (m = receives, move = first_in; m < last; move += m++->moves) {
    /* A body is sent with its head, so this wait ends. */
    while (has_body(m) && !is_finished(shared, m->end.body_request)) goes_on(--polls);
    const char *packed = has_body(m) ? m->buffer : payload_of(m->header, m->length);
    if (packed) copy(to, packed, move, m->moves, table->size);
    status |= met_unchained(table, m);
    ++*m->tally;
  }

  /* A peer takes a body only once all of its own heads have come, which may be never. */
  for (m = sends; m < receives; m++)
    while (!is_sent(shared, &m->end) || (has_body(m) && !is_finished(shared, m->end.body_request)))
      if (!goes_on(--polls)) return ${Status.received} | status;
  for (m = sends; m < receives; m++) ++*m->tally;
  return ${Status.done} | status;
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
    longestInTable: Math.max(INLINE_BYTES, Math.min(LONGEST_BODY, transport.options.chunkBytes)),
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
        out.isPosted = isPosted;
      }
      for (let k = 0; k < receives.length; k++) receives[k].in.started = receives[k].in.headPending = true;
      return false;
    },
    wake: () => undefined,
  };
}
