import { host } from "../../host";
import { world } from "../../model/world";
import type { Incoming } from "../../transport/transport";
import { loopsSize } from "../plan/box";
import type { Box } from "../plan/box";
import { FROM, TO } from "../plan/routes";
import type { Routes } from "../plan/routes";
import { allOrNone } from "../share";
import { outsideHeap } from "./memory";
import type { Memory } from "./memory";
import { MoveMaker, runAll } from "./move";
import { freeze, thaw } from "./objects";

/** Clones everything before it stores anything, so that an object that cannot be cloned leaves the destination as it was. */
export class ObjectTransfer {
  constructor(private readonly routes: Routes) {}

  run(to: Memory, toOffset: number, from: Memory, fromOffset: number): void {
    const { local, sends, receives } = this.routes;
    const { kept, outgoing } = allOrNone(() => ({
      kept: packObjects(local, from, fromOffset),
      outgoing: Array.from(sends, ([peer, boxes]) => ({
        peer,
        bytes: host.serialize(packObjects(boxes, from, fromOffset)),
      })),
    }));
    const incoming = Array.from(receives.keys(), (peer): Incoming => ({ peer, bytes: undefined }));
    world.transport.exchange(outgoing, incoming);
    for (const { peer, bytes } of incoming)
      unpackObjects(receives.get(peer)!, host.deserialize(bytes!) as unknown[][], to, toOffset);
    unpackObjects(local, kept, to, toOffset);
  }
}

/** The frozen elements of each box. */
export function packObjects(boxes: readonly Box[], from: Memory, offset: number): unknown[][] {
  const maker = new MoveMaker("object", FROM);
  return boxes.map(box => {
    const values = new Array<unknown>(loopsSize(box.loops));
    runAll([maker.make(box)], outsideHeap(values), 0, from, offset);
    return values.map(freeze);
  });
}

export function unpackObjects(boxes: readonly Box[], packed: readonly unknown[][], to: Memory, offset: number): void {
  const maker = new MoveMaker("object", TO);
  boxes.forEach((box, k) => runAll([maker.make(box)], to, offset, outsideHeap(packed[k].map(thaw)), 0));
}
