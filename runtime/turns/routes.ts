// The ways of the collectives that the driver can make. Each is taken from the plan of a call that JavaScript has just made.
import { elementPlans } from "../collectives/broadcast";
import { stepsOf } from "../collectives/butterfly";
import { hasCopies } from "../collectives/copies";
import { haloPlanOf } from "../collectives/halo";
import type { HaloOptions } from "../collectives/halo";
import { BinaryTransfer } from "../collectives/move/transfer";
import type { NativePart } from "../collectives/move/transfer";
import { layoutOf } from "../collectives/plan/layout";
import { isLine, lineCall, linePlanFor } from "../collectives/remap-line";
import { areStretches } from "../collectives/stretch";
import { hashName } from "../hash";
import type { DistArray } from "../model/array";
import { world } from "../model/world";
import type { Table } from "../native/transfers/table";
import type { Call } from "../transport/transport";
import type { Driver } from "./driver";

/** One exchange. */
export interface Leg {
  readonly table: Table;
  /** Does what native code has left of it. A plain leg sends `from`, and receives `to`. */
  finish(part: NativePart, from: () => Uint8Array, to: () => Uint8Array): void;
}

/** As the record of the same name has it. */
export interface Route {
  readonly hash: number;
  readonly holds: boolean;
  readonly keeps: boolean;
  readonly legs: readonly Leg[];
  /** `count` is the length of a line. */
  callOf(count: number): Call;
}

const ELEMENT_MESSAGE_BYTES = 24;
const UNUSED: Call = { text: "", hash: 0 };
/** A process that is alone keeps no ledger. */
const LOCAL: Route = { hash: 0, holds: true, keeps: true, legs: [], callOf: () => UNUSED };

type Peers = readonly { readonly peer: number }[];

function plainLeg(driver: Driver, sends: Peers, receives: Peers, bytes: number): Leg {
  const peersOf = (messages: Peers): number[] => messages.map(({ peer }) => peer);
  return {
    table: driver.Table.ofPlain(peersOf(sends), peersOf(receives), bytes, driver),
    finish: (part, from, to) =>
      world.transport.exchange(
        part === "sent" ? [] : sends.map(({ peer }) => ({ peer, bytes: from() })),
        part === "received" ? [] : receives.map(({ peer }) => ({ peer, bytes: to() })),
      ),
  };
}

export function haloRoute(driver: Driver, array: DistArray, options: HaloOptions | undefined): Route | undefined {
  const { call, transfer, walls } = haloPlanOf(array, options);
  if (walls !== undefined || hasCopies(array)) return undefined;
  if (!(transfer instanceof BinaryTransfer) || !driver.isShort(transfer, driver.carrier)) return undefined;
  const { storage, offset } = array;
  const leg: Leg = {
    table: driver.Table.of(transfer, driver),
    finish: part => transfer.run(storage, offset, storage, offset, part),
  };
  return { hash: call.hash | 0, holds: true, keeps: true, legs: [leg], callOf: () => call };
}

export function lineRoute(driver: Driver, dst: DistArray, src: DistArray): Route | undefined {
  if (dst.storage === src.storage || dst.axes.length !== 1) return undefined;
  if (world.transport.count === 1) return LOCAL;
  if (!isLine(dst) || !isLine(src) || hasCopies(src) || areStretches(dst, src)) return undefined;
  const { dtype } = src;
  const plan = linePlanFor(dst.group, src.group);
  const { sends, receives } = plan;
  // An empty line opens no links.
  if ([...sends, ...receives].some(({ peer }) => driver.carrier.transport!.links[peer] === undefined)) return undefined;
  const hash = hashName(dtype, plan.hash);
  return {
    hash,
    holds: src.group.member(),
    keeps: dst.group.member(),
    legs: [
      ...(receives.length > 0 ? [plainLeg(driver, [], receives, 0)] : []),
      ...(sends.length > 0 ? [plainLeg(driver, sends, [], 0)] : []),
    ],
    callOf: count => lineCall(hash, dtype, count),
  };
}

export function elementRoute(driver: Driver, array: DistArray): Route | undefined {
  if (world.transport.count === 1) return LOCAL;
  const layout = layoutOf(array);
  if (layout.hasCopies) return undefined;
  const { call, isRoot } = elementPlans.get(layout, layout);
  const legs = stepsOf(world.active).map(({ small: [{ sends, receives }] }) =>
    plainLeg(driver, sends, receives, ELEMENT_MESSAGE_BYTES),
  );
  return { hash: call.hash | 0, holds: isRoot, keeps: false, legs, callOf: () => call };
}
