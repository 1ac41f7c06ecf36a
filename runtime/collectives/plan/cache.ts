import type { Group } from "../../model/group";
import { world } from "../../model/world";
import { mix } from "./layout";
import type { Layout } from "./layout";
import { RecentMap } from "./recent-map";

interface Key {
  first: Layout;
  second: Layout;
  active: Group;
  options: readonly number[];
}

interface Entry<Plan> extends Key {
  readonly plan: Plan;
}

const NO_OPTIONS: readonly number[] = [];
const query = {} as Key;

function matches(entry: Key, { first, second, active, options }: Key): boolean {
  if (
    entry.first !== first ||
    entry.second !== second ||
    entry.active !== active ||
    entry.options.length !== options.length
  )
    return false;
  for (let k = 0; k < options.length; k++) if (entry.options[k] !== options[k]) return false;
  return true;
}

/** The recent plans of one collective. `build` also checks the arguments, so a call that finds its plan skips both. */
export class PlanCache<Plan> {
  private readonly entries = new RecentMap<Entry<Plan>>(256);
  private last: Entry<Plan> | undefined;

  constructor(private readonly build: (first: Layout, second: Layout, options: readonly number[]) => Plan) {}

  /** A collective with one array passes its layout twice. The caller may reuse `options`. */
  get(first: Layout, second: Layout, options = NO_OPTIONS): Plan {
    const { active } = world;
    const { last } = this;
    const isPlain = last !== undefined && options === NO_OPTIONS && last.options === NO_OPTIONS;
    if (isPlain && last.first === first && last.second === second && last.active === active) return last.plan;
    query.first = first;
    query.second = second;
    query.active = active;
    query.options = options;
    if (last !== undefined && matches(last, query)) return last.plan;
    let key = mix(mix(first.id, second.id), active.membersKey);
    for (let k = 0; k < options.length; k++) key = mix(key, options[k]);
    this.last =
      this.entries.find(key, matches, query) ??
      this.entries.add(key, {
        first,
        second,
        active,
        options: options.length === 0 ? NO_OPTIONS : [...options],
        plan: this.build(first, second, options),
      });
    return this.last.plan;
  }
}
