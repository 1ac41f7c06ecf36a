// The mutable variables that hold a value where paths meet: after a branch, at the head of a loop, or on leaving the kernel.
import { FALSE, constant, not, or, read, select, zeroOf } from "../ir/build";
import type { Expr, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import type { State } from "./state";
import { MISSING, alike, partOf, scalar, withPart } from "./values";
import type { Cell, Made, Option, Single, Value } from "./values";

/** The kinds of value that a home has room for. One with `fields` stands for all objects of the sample's pattern. */
export type Room = { sample: Single; fields?: Map<string, Room> }[];

function fieldsOf(state: State, made: Made): Map<string, Value> {
  return new Map(
    [...made.cells]
      .map(([key, cell]): [string, Value] => [key, state.valueOf(cell)])
      .filter(([, value]) => value !== MISSING),
  );
}

function fits(state: State, { sample, fields }: Room[number], value: Single): boolean {
  if (fields === undefined || sample.kind !== "made" || value.kind !== "made") return alike(sample, value);
  const keys = [...fieldsOf(state, value).keys()];
  return (
    sample.type === value.type &&
    sample.prototype?.slot === value.prototype?.slot &&
    keys.join() === [...fields.keys()].join()
  );
}

/**
 * Makes room for a value, and tells whether that took any. Objects made after `since` are held field by field, as each
 * iteration of a loop makes others. `refuse` is given anything else that is as new.
 */
export function widen(
  room: Room,
  state: State,
  value: Value,
  since = Infinity,
  refuse?: (value: Single) => never,
): boolean {
  let grew = false;
  for (const { value: single } of state.optionsOf(value)) {
    const isNew = "birth" in single && single.birth > since;
    if (isNew && single.kind !== "made") refuse!(single);
    let entry = room.find(other => fits(state, other, single));
    if (entry === undefined) {
      entry = isNew
        ? { sample: single, fields: new Map([...fieldsOf(state, single as Made).keys()].map(key => [key, []])) }
        : { sample: single };
      // An object from before the loop goes the way of those that follow it.
      room.splice(
        0,
        room.length,
        ...room.filter(other => !isNew || other.fields !== undefined || !fits(state, entry!, other.sample)),
        entry,
      );
      grew = true;
    }
    if (entry.fields === undefined) continue;
    for (const [key, field] of fieldsOf(state, single as Made))
      grew = widen(entry.fields.get(key)!, state, field, since, refuse) || grew;
  }
  return grew;
}

interface Berth {
  readonly entry: Room[number];
  /** Whether the value is of this kind. Of two kinds, the second has none. */
  readonly flag?: Variable;
  readonly part?: Variable;
  readonly fields: Map<string, Home>;
  /** For an array held field by field. */
  length?: number;
}

export class Home {
  private readonly berths: readonly Berth[];

  constructor(
    private readonly program: Program,
    name: string,
    room: Room,
  ) {
    this.berths = room.map((entry, position) => {
      const type = partOf(entry.sample)?.type;
      const isList = entry.sample.kind === "made" && entry.sample.type !== "object";
      const fields = [...(entry.fields ?? [])].filter(([key]) => !isList || key !== "length");
      return {
        entry: { ...entry },
        flag:
          room.length > 2 || (room.length === 2 && position === 0)
            ? program.variable(`${name}_is`, "boolean", true)
            : undefined,
        part: type && program.variable(name, type, true),
        fields: new Map(fields.map(([key, inner]) => [key, new Home(program, `${name}.${key}`, inner)])),
        length: isList ? fields.length : undefined,
      };
    });
  }

  get variables(): Variable[] {
    return this.berths.flatMap(({ flag, part, fields }) =>
      [flag ?? [], part ?? [], [...fields.values()].flatMap(home => home.variables)].flat(),
    );
  }

  declare(): Statement[] {
    return this.variables.map(variable => ({ kind: "declare", variable }));
  }

  /** `copied` is told of each object that is stored field by field. */
  store(state: State, value: Value, copied?: (made: Made) => void): Statement[] {
    const options = state.optionsOf(value);
    const assign = (variable: Variable | undefined, expr: () => Expr): Statement[] =>
      variable === undefined ? [] : [{ kind: "assign", variable, value: expr() }];
    return this.berths.flatMap(({ entry, flag, part, fields }) => {
      const own = options.filter(option => fits(state, entry, option.value));
      const [last, ...others] = own.toReversed();
      const ofField = (key: string): Value => ({
        kind: "choice",
        options: own.flatMap(({ when, value: made }) =>
          state
            .optionsOf(state.valueOf((made as Made).cells.get(key)!))
            .map(inner => ({ when: select(when, inner.when, FALSE), value: inner.value })),
        ),
      });
      if (entry.fields !== undefined) for (const option of own) copied?.(option.value as Made);
      return [
        ...assign(flag, () => own.reduce((any, { when }) => or(any, when), FALSE)),
        ...assign(part, () =>
          others.reduce(
            (rest, { when, value }) => select(when, partOf(value)!, rest),
            last ? partOf(last.value)! : zeroOf(part!.type),
          ),
        ),
        ...[...fields].flatMap(([key, home]) =>
          own.length === 0 ? home.clear() : home.store(state, ofField(key), copied),
        ),
      ];
    });
  }

  private clear(): Statement[] {
    return this.variables.map(variable => ({ kind: "assign", variable, value: zeroOf(variable.type) }));
  }

  /** The value that it holds. `take` gives what stands for each variable; `birth` is for the objects that this makes. */
  value(take: (variable: Variable) => Expr, birth: number): Value {
    const flags = this.berths.map(({ flag }) => flag && take(flag));
    const options = this.berths.map(({ entry: { sample, fields: room }, part, fields, length }, position): Option => {
      const when = flags[position] ?? (position === 0 ? constant(true) : not(flags[0]!));
      if (room === undefined) return { when, value: part === undefined ? sample : withPart(sample, take(part)) };
      const values = [...fields].map(([key, home]): [string, Value] => [key, home.value(take, birth)]);
      if (length !== undefined) values.unshift(["length", scalar(constant(length))]);
      const ordered = [...room.keys()].map(key => values.find(([other]) => other === key)!);
      const cells = new Map(
        ordered.map(([key, initial]): [string, Cell] => [key, { name: key, birth, initial, writes: 0 }]),
      );
      return { when, value: { ...(sample as Made), birth, cells, copied: true } };
    });
    return options.length === 1 ? options[0].value : { kind: "choice", options };
  }

  /** The value that it holds now, in immutable copies that `into` is given. */
  load(into: Statement[], birth: number, copies?: Variable[]): Value {
    return this.value(variable => {
      const copy = this.program.variable(variable.name, variable.type);
      into.push({ kind: "assign", variable: copy, value: read(variable) });
      copies?.push(copy);
      return read(copy);
    }, birth);
  }
}
