import fc from "fast-check";
import { hashText } from "../../runtime/hash";
import { diagnose } from "../../runtime/transport/diagnose";
import { Ledger } from "../../runtime/transport/ledger";
import type { LinkState, Snapshot } from "../../runtime/transport/snapshot";

const COUNT = 4;
const GROUPS = [
  [0, 1, 2, 3],
  [1, 0],
  [2, 3],
  [3, 1, 2],
].map((members, k) => ({
  membersKey: k + 1,
  size: () => members.length,
  processAt: (rank: number) => members[rank],
  rankOf: (process: number) => members.indexOf(process),
}));
const processes = Array.from({ length: COUNT }, (_, process) => process);

type Step = [group: number, text: string];

function ledgerAfter(process: number, steps: Step[]) {
  const ledger = new Ledger(process, COUNT);
  for (const [group, text] of steps)
    if (GROUPS[group].rankOf(process) >= 0) ledger.begin({ text, hash: hashText(text) }, GROUPS[group]);
  return ledger;
}

const judge = (snapshots: Snapshot[]) => diagnose(new Map(snapshots.map(snapshot => [snapshot.process, snapshot])));
const balanceOf = (ledgers: Ledger[]) => ledgers.reduce((sum, ledger) => (sum + ledger.balance()) | 0, 0);
const programs = fc.array(fc.tuple(fc.nat(GROUPS.length - 1), fc.constantFrom("a()", "b()")), {
  minLength: 1,
  maxLength: 40,
});
const SEEDED = { seed: 6, numRuns: 200 };

test("a correct run is never blamed, however far apart its processes are", () => {
  fc.assert(
    fc.property(programs, fc.array(fc.nat(45), { minLength: COUNT, maxLength: COUNT }), (rest, positions) => {
      const steps: Step[] = [[0, "first()"], ...rest];
      const snapshots = positions.map((position, process) =>
        position >= steps.length
          ? ledgerAfter(process, steps).stopped("ended", [])
          : ledgerAfter(process, steps.slice(0, position + 1)).waiting([], undefined),
      );
      expect(judge(snapshots)).toBeUndefined();
      expect(balanceOf(processes.map(process => ledgerAfter(process, steps)))).toBe(0);
    }),
    SEEDED,
  );
});

test("one changed call anywhere upsets the balance, and is named", () => {
  fc.assert(
    fc.property(programs, fc.nat(), fc.nat(), (steps, where, who) => {
      const index = where % steps.length,
        [group] = steps[index],
        odd = GROUPS[group].processAt(who % GROUPS[group].size());
      const ledgers = processes.map(process =>
        ledgerAfter(process, process === odd ? steps.with(index, [group, "odd()"]) : steps),
      );
      expect(balanceOf(ledgers)).not.toBe(0);
      expect(judge(ledgers.map(ledger => ledger.stopped("ended", [])))?.message).toContain(
        `process ${odd} called odd()`,
      );
    }),
    SEEDED,
  );
});

test("a difference older than the remembered calls is still an error", () => {
  const ended = (process: number, text: string) =>
    ledgerAfter(process, [[1, text], ...Array<Step>(1000).fill([1, "same()"])]).stopped("ended", []);
  expect(judge([ended(0, "a()"), ended(1, "b()")])?.message).toContain("a call before collective");
});

test("two waits are a deadlock only if neither has been answered", () => {
  const waits = (process: number, link: Partial<LinkState>) =>
    ledgerAfter(process, [[1, "a()"]]).waiting(
      [{ peer: 1 - process, sends: 0, receives: 1, sending: false, receiving: true, ...link }],
      undefined,
    );
  expect(judge([waits(0, {}), waits(1, {})])?.code).toBe("HPTS_DEADLOCK");
  expect(judge([waits(0, {}), waits(1, { sends: 1 })])).toBeUndefined();
  expect(judge([waits(0, {})])).toBeUndefined();
});
