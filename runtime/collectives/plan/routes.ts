// Which boxes this process sends, receives and keeps. Each end of a message works out the same boxes in the same order.
import type { Axis } from "../../model/axis";
import { FREE } from "../../model/group";
import { world } from "../../model/world";
import { nestBoxes } from "./box";
import type { Box } from "./box";
import type { Layout } from "./layout";
import type { Link } from "./links";

/** The tracks of a route's boxes: offsets in the source and in the destination. A peer's offsets mean nothing here. */
export const FROM = 0;
export const TO = 1;
export type Track = typeof FROM | typeof TO;

export interface Routes {
  readonly local: Box[];
  /** By peer. */
  readonly sends: Map<number, Box[]>;
  readonly receives: Map<number, Box[]>;
}

/** A coordinate that a peer may have, and what one link then carries. */
interface Choice {
  readonly coordinate: number;
  readonly pieces: Box[];
}

export function routesOf(dst: Layout, src: Layout, links: readonly Link[]): Routes {
  const { id } = world.transport;
  const receives = dst.group.member() ? incoming(src, links) : new Map<number, Box[]>();
  const everyoneHasIt = src.ranges.every(range => range.dimension === undefined) && src.group.contains(dst.group);
  const sends =
    src.group.member() && !everyoneHasIt && world.active.size() > 1
      ? outgoing(dst, src, links)
      : new Map<number, Box[]>();
  const local = receives.get(id) ?? [];
  receives.delete(id);
  return { local, sends, receives };
}

function incoming(src: Layout, links: readonly Link[]): Map<number, Box[]> {
  const routes = new Map<number, Box[]>();
  const coordinates = src.copyFor(world.transport.id);
  const choices = links.map(link =>
    choicesOf(link, link.sources(), source => link.pieces(source, link.to.range.coordinate)),
  );
  forEachCombination(choices, chosen => {
    links.forEach(({ from }, d) => place(coordinates, from, chosen[d]));
    routes.set(
      src.group.grid.processAtCoordinates(coordinates),
      nestBoxes(
        [0, 0],
        chosen.map(choice => choice.pieces),
      ),
    );
  });
  return routes;
}

function outgoing(dst: Layout, src: Layout, links: readonly Link[]): Map<number, Box[]> {
  const routes = new Map<number, Box[]>();
  const { grid } = dst.group;
  const { id } = world.transport;
  const coordinates = [...dst.group.fixed];
  const ownCopy = src.copyFor(id);
  // On one grid, a copy of the source serves only the processes that share its coordinates.
  const pinned = (g: number | undefined): number[] | undefined =>
    g !== undefined && grid === src.group.grid && src.replicated.includes(g) ? [ownCopy[g]] : undefined;
  const choices = links.map(link =>
    choicesOf(link, pinned(link.to.range.dimension?.axis) ?? link.targets(), target =>
      link.pieces(link.from.range.coordinate, target),
    ),
  );
  const copies = dst.replicated.map(
    g => pinned(g) ?? Array.from({ length: grid.shape[g] }, (_, coordinate) => coordinate),
  );
  forEachCombination(choices, chosen => {
    links.forEach(({ to }, d) => place(coordinates, to, chosen[d]));
    const boxes = nestBoxes(
      [0, 0],
      chosen.map(choice => choice.pieces),
    );
    forEachCombination(copies, copy => {
      dst.replicated.forEach((g, k) => (coordinates[g] = copy[k]));
      const peer = grid.processAtCoordinates(coordinates);
      if (peer !== id && src.copyFor(peer).every((coordinate, g) => coordinate === FREE || coordinate === ownCopy[g]))
        routes.set(peer, boxes);
    });
  });
  return routes;
}

function place(coordinates: number[], { range }: Axis, { coordinate }: Choice): void {
  if (range.dimension !== undefined) coordinates[range.dimension.axis] = coordinate;
}

function choicesOf(link: Link, coordinates: Iterable<number>, piecesFor: (coordinate: number) => Box[]): Choice[] {
  const choices: Choice[] = [];
  for (const coordinate of coordinates) {
    const pieces = piecesFor(coordinate);
    if (pieces.length > 0) choices.push({ coordinate, pieces: pieces.map(piece => slotsToOffsets(piece, link)) });
  }
  return choices;
}

function slotsToOffsets({ starts, loops }: Box, { from, to }: Link): Box {
  return {
    starts: [from.offsetOfSlot(starts[FROM]), to.offsetOfSlot(starts[TO])],
    loops: loops.map(({ count, steps }) => ({
      count,
      steps: [from.strideOfSlots(steps[FROM]), to.strideOfSlots(steps[TO])],
    })),
  };
}

/** Visits every way to take one item of each list. `chosen` is reused. */
export function forEachCombination<Item>(
  lists: readonly (readonly Item[])[],
  visit: (chosen: readonly Item[]) => void,
  chosen: Item[] = [],
): void {
  if (chosen.length === lists.length) return visit(chosen);
  for (const item of lists[chosen.length]) {
    chosen.push(item);
    forEachCombination(lists, visit, chosen);
    chosen.pop();
  }
}
