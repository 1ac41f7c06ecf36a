import type { Axis } from "./axis";
import { FREE } from "./group";
import type { Group } from "./group";

/** For a member of an array's group: the processes that hold the same elements as this one. */
export function copiesOf(group: Group, axes: readonly Axis[]): Group {
  for (let d = 0; d < axes.length; d++) {
    const { dimension } = axes[d].range;
    if (dimension !== undefined) group = group.slice(dimension, dimension.ownCoordinate);
  }
  return group;
}

/** What this process knows of whether an array's copies are equal. The array's sections share it. */
export class Copies {
  /** Whether a loop has written here while some holders of the same elements were elsewhere. */
  inDoubt = false;
  /** The last active group to write. Further writes under it change nothing here. */
  writer: Group | undefined = undefined;
  private holders: Group | undefined = undefined;

  /** `group` and `axes` are those of the whole array. */
  constructor(
    private readonly group: Group,
    readonly axes: readonly Axis[],
  ) {}

  noteWrite(active: Group): void {
    this.writer = active;
    if (this.inDoubt || !this.group.member()) return;
    const holders = (this.holders ??= copiesOf(this.group, this.axes));
    if (holders === active || holders.size() === 1) return;
    // A whole grid is active only by `on`, whose program says itself which copy it means.
    this.inDoubt = !active.contains(holders) && active.fixed.some(own => own !== FREE);
  }

  /** The copies are known to be equal. */
  settle(): void {
    this.inDoubt = false;
    this.writer = undefined;
  }
}
