// Runs a time loop's turns, and the simplest collectives in them, until something needs JavaScript. The collectives are twins of
// `remapLine`, `broadcast` and `writeHalo`: they send the same messages, so a peer may be in either.
import type { Carrier } from "../transfers/carrier";
import { Status, transferSource } from "../transfers/source";
import { ANSWERED, FIELDS, Kind, LOG_LENGTH, NOT_BEGUN, Stop } from "./records";

/** JavaScript has vector routines for a longer line that is not dense. */
const LONGEST_STRIDED = 256;

const RECORDS = Object.entries(FIELDS).map(
  ([name, fields]) => `typedef struct { double ${fields.join(", ")}; } ${name};`,
);

/** `int run(Run *run)` returns a `Stop`. */
export const driverSource = (carrier: Carrier, longestLine: number): string => `${transferSource(carrier, "transfer")}
${RECORDS.join("\n")}
#define AT(type, address) ((type *)(int64)(address))
#define ITEM(type, list, position) AT(type, AT(double, list)[(int64)(position)])
typedef int Kernel(char *heap, int resumed, double answer, char *frame);
typedef struct { int64 address, step, count, owner; } Place;

static int hash_integer(unsigned value, unsigned seed) {
  unsigned hash = (seed ^ seed >> 15) * 0x2c1b3c6du + value + 0x6a09e667u;
  hash = (hash ^ hash >> 16) * 0x85ebca6bu;
  hash = (hash ^ hash >> 13) * 0xc2b2ae35u;
  return hash ^ hash >> 16;
}

/* Its address means something only on a process that holds it. */
static Place locate(const View *view, const double *cells, int64 size) {
  Place place = { view->address, size, 1, 0 };
  const Subscript *s = AT(Subscript, view->subscripts);
  for (int left = view->count; left > 0; left--, s++) {
    double first = s->firstCell < 0 ? s->first : cells[(int)s->firstCell];
    if (s->step != 0) {
      double steps = ((s->lastCell < 0 ? s->last : cells[(int)s->lastCell]) - first) / s->step;
      place.count = steps >= 0 ? (int64)steps + 1 : 0;
      place.step = (int64)(s->step * s->rangeStep / s->spacing * s->stride) * size;
      if (place.count == 0) continue;
    }
    int64 slot = s->base + first * s->rangeStep;
    if (s->processes > 1) {
      int64 block = s->block, processes = s->processes, blocks = slot / block;
      place.owner = place.owner * processes + blocks % processes;
      slot = blocks / processes * block + slot % block;
    }
    place.address += (int64)((slot - s->origin) / s->spacing * s->stride) * size;
  }
  return place;
}

static double element_at(const char *address, const Collective *call) {
  return call->size == 8 ? *(double *)address : call->isFloat ? (double)*(float *)address : (double)*(int *)address;
}

/* Returns 0, having done nothing, if JavaScript must make the call. */
static int begin(Run *run, const Collective *call) {
  char *heap = AT(char, run->heap);
  const int64 size = call->size;
  const View *source = AT(View, call->from);
  Place to = locate(AT(View, call->to), (double *)heap, size), from = locate(source, (double *)heap, size);
  const Route *route = ITEM(Route, call->routes, run->key = to.owner * source->owners + from.owner);
  if (!route) return 0;
  int hash = route->hash;
  run->to = to.address;
  run->from = from.address;
  run->bytes = from.count * size;
  if (call->kind == ${Kind.line}) {
    int isDense = to.step == size && from.step == size;
    if (to.count != from.count || run->bytes > ${longestLine} || (!isDense && from.count > ${LONGEST_STRIDED})) return 0;
    if (route->legCount > 0 && (route->keeps ? to.step : from.step) != size) return 0;
    Move move = { 1, from.count, { to.address, 0, to.step }, { from.address, 0, from.step } };
    if (route->holds && route->keeps) copy(heap, heap, &move, 1, size);
    if (route->keeps) run->from = to.address;
    hash = hash_integer(from.count, hash);
  } else if (call->kind == ${Kind.element}) {
    run->element = (run->has = route->holds) ? element_at(heap + from.address, call) : 0;
    run->otherHas = 0;
    run->from = (char *)&run->has - heap;
    run->to = (char *)&run->otherHas - heap;
    run->bytes = 3 * sizeof(double);
  }
  Log *log = AT(Log, run->log);
  ((Begun *)(log + 1))[(int64)log->begun++ & ${LOG_LENGTH - 1}] = (Begun){ route->id, from.count, log->stamp };
  log->stamp = hash_integer(hash, (int)log->stamp);
  for (int leg = 0; leg < route->legCount; leg++) ITEM(Table, route->legs, leg)->hash = hash;
  run->leg = run->bytes == 0 ? route->legCount : 0;
  return 1;
}

/* Every message of a line's leg is the whole line. */
static int move_line(const Run *run, Table *table) {
  const int64 messages = table->sends + table->receives;
  for (int k = 0; k < messages; k++) table->messages[k].length = ((Move *)(table->messages + messages))[k].count = run->bytes;
  return run->bytes <= run->longestMessage ? transfer(table) : move_long(table);
}

/* Returns 0 if JavaScript must finish a leg. */
static int travel(Run *run, const Collective *call) {
  const Route *route = ITEM(Route, call->routes, run->key);
  for (;;) {
    if (call->kind == ${Kind.element} && run->otherHas) run->has = 1, run->element = run->otherElement;
    if (run->leg == route->legCount) return run->answer = run->element, 1;
    Table *table = ITEM(Table, route->legs, run->leg++);
    table->to = run->to;
    table->from = run->from;
    table->stamp = AT(Log, run->log)->stamp;
    run->legStatus = call->kind == ${Kind.line} ? move_line(run, table) : transfer(table);
    if (run->legStatus != ${Status.done}) return 0;
  }
}

/* Returns 0 if a carried value is not as the guard requires. */
static int carry(const Run *run, double *cells) {
  const Carry *own = AT(Carry, run->carries);
  for (int left = run->carryCount; left > 0; left--, own++) {
    double value = cells[(int)own->cell] = AT(double, run->settled)[(int)own->result];
    if (own->isSingle && (float)value != value) return 0;
    if (own->isBounded && !(value >= own->low && value <= own->high && value == (int64)value)) return 0;
    if (own->isBounded && value == 0 && __builtin_signbit(value)) return 0;
  }
  return 1;
}

int run(Run *run) {
  char *heap = AT(char, run->heap), *stash = AT(char, run->stash);
  const Phase *phase = ITEM(Phase, run->phases, run->phase);
  if (run->status != 0) __builtin_memcpy(heap, stash, phase->bytes);
  for (;;) {
    if (run->status == 0) {
      if (run->turnsLeft == 0) return ${Stop.between};
      __builtin_memcpy(heap, AT(char, phase->image), phase->bytes);
      if (run->turnsDone > 0 && !carry(run, (double *)heap)) return ${Stop.between};
    } else if (run->leg != ${ANSWERED}) {
      const Collective *call = ITEM(Collective, phase->collectives, run->status);
      int hasBegun = run->leg != ${NOT_BEGUN} || (call && begin(run, call));
      if (!hasBegun || !travel(run, call)) {
        __builtin_memcpy(stash, heap, phase->bytes);
        return hasBegun ? ${Stop.leg} : ${Stop.kernel};
      }
    }
    run->leg = ${NOT_BEGUN};
    run->status = AT(Kernel, run->entry)(heap, run->status, run->answer, AT(char, run->frame));
    if (run->status != 0) continue;
    __builtin_memcpy(AT(char, run->settled), (double *)heap + (int)run->resultsCell, run->outputCount * sizeof(double));
    run->turnsDone++;
    run->turnsLeft--;
    run->settledPhase = run->phase++;
    if (run->phase == run->phaseCount) run->phase = 0;
    phase = ITEM(Phase, run->phases, run->phase);
  }
}
`;
