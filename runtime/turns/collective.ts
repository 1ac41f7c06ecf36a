// One collective of one phase. JavaScript makes its first call, and its first for each owner of a section; the driver makes the rest, if it can.
import * as collectives from "../collectives";
import type { HaloOptions } from "../collectives/halo";
import { elementSize } from "../collectives/move/memory";
import type { Results } from "../compiled/recipes";
import { TURN_COLLECTIVES } from "../compiled/turn";
import type { CollectiveCall, CollectiveName, Operand } from "../compiled/turn";
import { DistArray } from "../model/array";
import { Kind } from "../native/turns/records";
import type { CallLog } from "./call-log";
import type { Block, Blocks } from "./driver";
import { elementRoute, haloRoute, lineRoute } from "./routes";
import type { Route } from "./routes";
import { operandOf, viewOf, wholeView } from "./views";
import type { View } from "./views";

/** The specialiser asks it which function is which. */
export const COLLECTIVE_NAMES: ReadonlyMap<unknown, CollectiveName> = new Map(
  (Object.keys(TURN_COLLECTIVES) as CollectiveName[]).map(name => [collectives[name], name]),
);

/** With more owners, too few calls would find a route. */
const MOST_ROUTES = 1024;
/** A route that is not to be had after this many tries never will be. */
const MOST_TRIES = 8;
const BROADCAST_DTYPES = ["float64", "float32", "int32"];

/** Whether it has no part that the kernel works out. */
const isFixed = (operand: Operand): boolean => !JSON.stringify(operand).includes('["result",');

export class Collective {
  /** Of its record, once it has one. */
  address = 0;
  readonly routes: (Route | undefined)[] = [];
  private addresses: Block | undefined = undefined;
  private tries = 0;

  constructor(
    private readonly call: CollectiveCall,
    private readonly blocks: Blocks,
    private readonly log: CallLog,
  ) {}

  /** Returns the answer. `key` is the route that the driver lacked, if it has looked for one. */
  make(results: Results, key: number): number {
    const { name } = this.call;
    const operands = this.call.operands.map(operand => operandOf(operand, results));
    const answer = (collectives[name] as (...operands: unknown[]) => unknown)(...operands);
    if (this.tries < MOST_TRIES) this.learn(operands, results, key);
    return Number(answer ?? 0);
  }

  private learn(operands: readonly unknown[], results: Results, key: number): void {
    const { blocks } = this;
    if (this.addresses === undefined) {
      const owners = this.bind(operands[0], results);
      if (owners === 0) this.tries = MOST_TRIES;
      if (owners !== 1) return;
      key = 0;
    }
    if (this.routes[key] !== undefined) return;
    const route = (this.routes[key] = this.routeFor(operands));
    if (route === undefined) return void this.tries++;
    const { hash, holds, keeps, legs } = route;
    const tables = blocks.list(legs.map(({ table }) => table.address)).address;
    const record = {
      id: this.log.routes.push(route) - 1,
      hash,
      holds: +holds,
      keeps: +keeps,
      legs: tables,
      legCount: legs.length,
    };
    this.addresses!.cells[key] = blocks.records("Route", [record]).address;
  }

  /** Writes its record. Returns how many routes it can have. */
  private bind(first: unknown, results: Results): number {
    const { blocks } = this;
    if (!(first instanceof DistArray) || first.storage.address < 0) return 0;
    const [kind, to, from] = this.viewsOf(first, results);
    if (to === undefined || from === undefined || to.owners * from.owners > MOST_ROUTES) return 0;
    this.addresses = blocks.zeros(to.owners * from.owners);
    const record = { kind, size: elementSize(first.dtype), isFloat: +first.dtype.startsWith("float") };
    const places = { to: to.address, from: from.address, routes: this.addresses.address };
    this.address = blocks.records("Collective", [{ ...record, ...places }]).address;
    return to.owners * from.owners;
  }

  private viewsOf(first: DistArray, results: Results): [Kind?, View?, View?] {
    const { blocks } = this;
    const { name, operands } = this.call;
    if (name === "remap")
      return [Kind.line, viewOf(blocks, operands[0], results), viewOf(blocks, operands[1], results)];
    if (name === "broadcast" && BROADCAST_DTYPES.includes(first.dtype))
      return [Kind.element, wholeView(blocks, first), viewOf(blocks, operands[0], results)];
    const whole = name === "writeHalo" && operands.every(isFixed) ? wholeView(blocks, first) : undefined;
    return [Kind.fixed, whole, whole];
  }

  private routeFor([first, second]: readonly unknown[]): Route | undefined {
    const { driver } = this.blocks;
    const { name } = this.call;
    if (name === "remap") return lineRoute(driver, first as DistArray, second as DistArray);
    if (name === "broadcast") return elementRoute(driver, first as DistArray);
    return haloRoute(driver, first as DistArray, second as HaloOptions | undefined);
  }
}
