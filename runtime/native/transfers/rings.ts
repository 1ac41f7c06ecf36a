// The twin of `Channel`, for messages of one packet.
import type { Native } from "../../compiled/toolchain";
import { HEADER_BYTES } from "../../transport/link";
import { BATCH, CACHE_LINE, INLINE_BYTES } from "../../transport/threads/channel";
import type { Channel } from "../../transport/threads/channel";
import { SLOTS } from "../../transport/threads/mailboxes";
import type { ThreadTransport } from "../../transport/threads/thread-transport";
import type { Carrier } from "./carrier";
import { Status } from "./source";

const POLLS = 2048;

const SOURCE = `typedef struct { int64 slot_bytes; } Shared;
typedef struct { struct { int put, may_put_until, taken; } *counts; char *slots; int *taken, *doorbell; } End;
#define LOAD(word) __atomic_load_n(word, __ATOMIC_SEQ_CST)
#define STORE(word, value) __atomic_store_n(word, value, __ATOMIC_SEQ_CST)

INLINE int *slot(const Shared *shared, const End *end, int packet) {
  return (int *)(end->slots + (packet & ${SLOTS - 1}) * shared->slot_bytes);
}

INLINE char *payload_of(int *header, int64 length) {
  return (char *)header + (length > ${INLINE_BYTES} ? ${CACHE_LINE} : ${HEADER_BYTES});
}

INLINE int *next_out(const Shared *shared, const End *end) {
  int put = end->counts->put;
  if (put == end->counts->may_put_until && put == (end->counts->may_put_until = LOAD(end->taken) + ${SLOTS})) return 0;
  return slot(shared, end, put);
}

INLINE int post(const Shared *shared, const End *end, int *header, int64 length) {
  STORE(header, ++end->counts->put);
  return LOAD(end->doorbell) != 0;
}

INLINE int is_sent(const Shared *shared, const End *end) { return 1; }
INLINE void expect(const Shared *shared, const End *end) {}

INLINE int *next_in(const Shared *shared, const End *end) {
  int *header = slot(shared, end, end->counts->taken);
  return LOAD(header) == end->counts->taken + 1 ? header : 0;
}

INLINE int goes_on(int64 polls) {
#ifdef __x86_64__
  __builtin_ia32_pause();
#endif
  return polls > 0;
}

INLINE int release(const End *end) {
  if (++end->counts->taken % ${BATCH} != 0) return 0;
  STORE(end->taken, end->counts->taken);
  return LOAD(end->doorbell) != 0;
}
`;

/** A message of several packets is long beside what JavaScript costs. */
const LONG_SOURCE = `INLINE int move_long(Table *table) { return ${Status.untouched}; }`;

/** For transfers that are all local. */
export const NO_CARRIER: Carrier = {
  transport: undefined,
  source: SOURCE,
  longSource: LONG_SOURCE,
  longest: 0,
  longestInTable: 0,
  polls: 0,
  shared: [0],
  endOf: () => [],
  handOver: () => false,
  wake: () => undefined,
};

export function ringCarrier(transport: ThreadTransport, { addressOf }: Native): Carrier<Channel> {
  const { id, mailboxes } = transport;
  const origin = addressOf(mailboxes.bytes);
  return {
    transport,
    source: SOURCE,
    longSource: LONG_SOURCE,
    longest: mailboxes.capacity,
    longestInTable: mailboxes.capacity,
    polls: transport.spin ? POLLS : 1,
    shared: [mailboxes.slotBytes],
    endOf({ peer, counts }, sends) {
      const [from, to] = sends ? [id, peer] : [peer, id];
      const offsets = [mailboxes.slots(from, to), 4 * mailboxes.taken(from, to), 4 * mailboxes.doorbell(peer)];
      return [addressOf(counts), ...offsets.map(offset => origin + offset)];
    },
    handOver(sends) {
      for (let k = 0; k < sends.length; k++) {
        sends[k].sends++;
        sends[k].wakePeer();
      }
      return true;
    },
    wake: channel => channel.wakePeer(),
  };
}
