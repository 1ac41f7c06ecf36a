// A short transfer in one call of C, which copies straight between the arrays and the transport's own buffers.
import { HASH, LENGTH_HIGH, LENGTH_LOW, NAME_LENGTH, POSTPONED, STAMP } from "../../transport/link";
import type { Carrier } from "./carrier";

/**
 * What `run` returns. `wakePeers` and `metUnchained` are added to another. Only `move_long` gives `posted`, for sends whose
 * bodies have started too, and `received`, when nothing but those is left.
 */
export enum Status {
  untouched = 0,
  started = 1,
  done = 2,
  posted = 3,
  wakePeers = 4,
  metUnchained = 8,
  received = 16,
}

/** The doubles that start the table, which each call writes. */
export enum Argument {
  to,
  from,
  stamp,
  postponed,
  hash,
  count,
}

/** `run` takes the table's address. After the messages come the moves: those that send, the local ones, and those that receive. */
export const transferSource = (carrier: Carrier, name = "run"): string => `typedef long long int64;
#define INLINE static inline __attribute__((always_inline))
${carrier.source}
typedef struct { int64 at, row, step; } Track;
typedef struct { int64 rows, count; Track to, from; } Move;
typedef struct { int64 moves, length; double *tally; char *buffer; int *header; End end; } Message;
typedef struct {
  double to, from, stamp, postponed, hash;
  char *heap;
  int64 size, polls, sends, receives, local_moves, is_long;
  Shared shared;
  Message messages[];
} Table;

#define COPY(type) for (int64 k = 0; k < count; k++) *(type *)(to + k * to_step) = *(type *)(from + k * from_step)

static void copy(char *target, const char *source, const Move *move, int64 moves, int64 size) {
  for (; moves > 0; moves--, move++) {
    const int64 count = move->count, to_step = move->to.step, from_step = move->from.step;
    char *to = target + move->to.at;
    const char *from = source + move->from.at;
    for (int64 rows = move->rows; rows > 0; rows--, to += move->to.row, from += move->from.row) {
      if (to_step == size && from_step == size) __builtin_memcpy(to, from, count * size);
      else if (size == 8) COPY(int64);
      else if (size == 4) COPY(int);
      else if (size == 2) COPY(short);
      else COPY(char);
    }
  }
}

INLINE void write_header(const Table *table, const Message *m) {
  int *header = m->header;
  header[${STAMP}] = table->stamp;
  header[${HASH}] = table->hash;
  header[${LENGTH_LOW}] = m->length;
  header[${LENGTH_HIGH}] = header[${NAME_LENGTH}] = 0;
  header[${POSTPONED}] = table->postponed;
}

/* Whether the message has come, before the polls have run out, and is the one expected. */
INLINE int has_come(const Table *table, Message *m, int64 *polls) {
  while (!(m->header = next_in(&table->shared, &m->end))) if (!goes_on(--*polls)) return 0;
  const int *header = m->header;
  return header[${STAMP}] == (int)table->stamp && header[${LENGTH_LOW}] == m->length && header[${LENGTH_HIGH}] == 0;
}

INLINE int met_unchained(const Table *table, const Message *m) {
  return table->postponed != 0 && m->header[${POSTPONED}] == 0 ? ${Status.metUnchained} : 0;
}

${carrier.longSource}

int ${name}(Table *table) {
  if (table->is_long) return move_long(table);
  const Shared *shared = &table->shared;
  Message *sends = table->messages, *receives = sends + table->sends, *last = receives + table->receives, *m;
  const Move *move = (Move *)last;
  char *to = table->heap + (int64)table->to, *from = table->heap + (int64)table->from;
  int status = 0;
  for (m = sends; m < receives; m++) if (!(m->header = next_out(shared, &m->end))) return ${Status.untouched};
  for (m = receives; m < last; m++) expect(shared, &m->end);
  for (m = sends; m < receives; move += m++->moves) {
    int *header = m->header;
    copy(payload_of(header, m->length), from, move, m->moves, table->size);
    write_header(table, m);
    status |= post(shared, &m->end, header, m->length);
  }
  if (status != 0) return ${Status.started};
  copy(to, from, move, table->local_moves, table->size);
  move += table->local_moves;

  /* Nothing is taken until all has come, so that JavaScript can go on from the start of the receives. */
  int64 polls = table->polls;
  for (m = receives; m < last; m++) if (!has_come(table, m, &polls)) return ${Status.started};
  for (m = sends; m < receives; m++) while (!is_sent(shared, &m->end)) if (!goes_on(--polls)) return ${Status.started};
  for (m = receives; m < last; move += m++->moves) {
    status |= met_unchained(table, m);
    copy(to, payload_of(m->header, m->length), move, m->moves, table->size);
    if (release(&m->end)) status |= ${Status.wakePeers};
  }
  for (m = sends; m < last; m++) ++*m->tally;
  return ${Status.done} | status;
}
`;
