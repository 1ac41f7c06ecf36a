// Finds what is wrong with a run from its processes' latest snapshots. Every finding holds however old the
// snapshots are, so a process that is merely slow is never blamed.
import type { HptsError } from "../errors/catalogue";
import { runErrors } from "../errors/run";
import type { History, LinkState, Snapshot } from "./snapshot";

/** How long the sender of a stray message has to tell its history, before the receiver's account has to do. */
export const ANSWER_MS = 600;

export type Snapshots = ReadonlyMap<number, Snapshot>;

/** One process's history of one group. */
interface Account {
  readonly snapshot: Snapshot;
  readonly history: History;
}

type Line = readonly [process: number, text: string];

export function diagnose(snapshots: Snapshots): HptsError | undefined {
  const groups = accountsByGroup(snapshots);
  for (const accounts of groups) {
    const number = firstDifference(accounts);
    if (number !== undefined) return differentCalls(accounts, number);
  }
  for (const accounts of groups) {
    const error = endedEarly(accounts, snapshots);
    if (error !== undefined) return error;
  }
  const stray = [...snapshots.values()].find(snapshot => snapshot.stray !== undefined);
  return stray === undefined
    ? deadlock(snapshots)
    : snapshots.has(stray.stray!.peer)
      ? strayMessage(stray, snapshots)
      : undefined;
}

/** The error for a process that received another call's message. It needs no word from the sender. */
export function strayMessage(receiver: Snapshot, snapshots: Snapshots): HptsError {
  const { peer, hash, text } = receiver.stray!;
  const { text: own, key, place } = receiver.waitsIn!;
  const other = text ?? snapshots.get(peer)?.texts[hash] ?? receiver.texts[hash] ?? "another collective";
  const { members } = receiver.histories.find(history => history.key === key)!;
  const note = other === own ? ", but on another group, with other arguments or after other collectives" : "";
  const calls = list([
    [receiver.process, `called ${own}${at(place)}`],
    [peer, `called ${other}${note}`],
  ]);
  return runErrors.DISAGREEMENT({ which: `a collective of ${groupName(members)}`, calls });
}

/** The processes that can never go on: those that stopped, and those that wait for a step that one of them will not take. */
export function halted(snapshots: Snapshots): Set<number> {
  const result = new Set(snapshots.keys());
  const blocked = ({ process, state, stray, links }: Snapshot): boolean =>
    state !== "waiting" ||
    stray !== undefined ||
    links.some(link => result.has(link.peer) && unanswered(process, link, snapshots.get(link.peer)!));
  for (let size = -1; size !== result.size;) {
    size = result.size;
    for (const process of result) if (!blocked(snapshots.get(process)!)) result.delete(process);
  }
  return result;
}

function unanswered(process: number, link: LinkState, peer: Snapshot): boolean {
  if (!link.sending && !link.receiving) return false;
  const back = peer.links.find(other => other.peer === process);
  return (link.sending && (back?.receives ?? 0) < link.sends) || (link.receiving && (back?.sends ?? 0) < link.receives);
}

/** For each group, its members' accounts, shortest first. */
function accountsByGroup(snapshots: Snapshots): Account[][] {
  const groups = new Map<number, Account[]>();
  for (const snapshot of snapshots.values()) {
    for (const history of snapshot.histories) {
      if (!groups.has(history.key)) groups.set(history.key, []);
      groups.get(history.key)!.push({ snapshot, history });
    }
  }
  return [...groups.values()].map(accounts => accounts.sort((a, b) => a.history.count - b.history.count));
}

/** Calls are numbered from 1. Undefined for one that is yet to come, or forgotten. */
const entry = ({ history }: Account, number: number): History["recent"][number] | undefined =>
  history.recent[number - 1 - history.count + history.recent.length];

/** The number of the earliest remembered call at which two histories differ. */
function firstDifference(accounts: readonly Account[]): number | undefined {
  let first = Infinity;
  for (let k = 1; k < accounts.length; k++) {
    const differs = (number: number): boolean => {
      const a = entry(accounts[k - 1], number);
      const b = entry(accounts[k], number);
      return a !== undefined && b !== undefined && a[0] !== b[0];
    };
    for (let number = accounts[k - 1].history.count; differs(number); number--) first = Math.min(first, number);
  }
  return first === Infinity ? undefined : first;
}

function differentCalls(accounts: readonly Account[], number: number): HptsError {
  const known = accounts
    .filter(account => entry(account, number) !== undefined)
    .sort((a, b) => a.snapshot.process - b.snapshot.process);
  const hashes = new Set(known.map(account => entry(account, number)![1]));
  const texts = new Set(known.map(account => account.snapshot.texts[entry(account, number)![1]]));
  const variants = [...hashes];
  const lines = known.map((account): Line => {
    const variant =
      texts.size < hashes.size
        ? ` (layouts or options of kind ${variants.indexOf(entry(account, number)![1]) + 1})`
        : "";
    return [account.snapshot.process, called(account, number) + variant];
  });
  const which = collectiveName(accounts[0].history, number);
  return runErrors.DISAGREEMENT({
    which: hashes.size > 1 ? which : `a call before ${which}, in which`,
    calls: list(lines),
  });
}

function endedEarly(accounts: readonly Account[], snapshots: Snapshots): HptsError | undefined {
  const { history: longest } = accounts.at(-1)!;
  const counts = new Map(accounts.map(({ snapshot, history }) => [snapshot.process, history.count]));
  const countOf = (process: number): number => counts.get(process) ?? 0;
  const ended = (longest.members ?? [...snapshots.keys()]).filter(
    process => snapshots.get(process)?.state === "ended" && countOf(process) < longest.count,
  );
  if (ended.length === 0) return undefined;
  const missed = ended.reduce((least, process) => Math.min(least, countOf(process)), Infinity) + 1;
  const number = Math.max(missed, longest.count - longest.recent.length + 1);
  const callers = accounts.filter(account => entry(account, number) !== undefined);
  const lines = [
    ...ended.filter(process => countOf(process) < number).map((process): Line => [process, "ended"]),
    ...callers.map((account): Line => [account.snapshot.process, called(account, number)]),
  ];
  return runErrors.ENDED_EARLY({ which: collectiveName(longest, number), calls: list(lines) });
}

function deadlock(snapshots: Snapshots): HptsError | undefined {
  const stuck = [...halted(snapshots)]
    .map(process => snapshots.get(process)!)
    .filter(snapshot => snapshot.state === "waiting");
  if (stuck.length === 0) return undefined;
  const lines = stuck.map(({ process, waitsIn, links, histories }): Line => {
    const peers = links.filter(link => link.sending || link.receiving).map(link => link.peer);
    const { members } = histories.find(history => history.key === waitsIn!.key)!;
    return [
      process,
      `waits for ${processNames(peers)} in ${waitsIn!.text} of ${groupName(members)}${at(waitsIn!.place)}`,
    ];
  });
  return runErrors.DEADLOCK({
    calls: lines
      .sort((a, b) => a[0] - b[0])
      .map(([process, text]) => `\n  process ${process} ${text}`)
      .join(""),
  });
}

function called(account: Account, number: number): string {
  const {
    snapshot: { texts, waitsIn },
    history,
  } = account;
  const current = number === history.count && waitsIn?.key === history.key;
  return `called ${texts[entry(account, number)![1]]}${at(current ? waitsIn.place : undefined)}`;
}

const at = (place: string | undefined): string => (place === undefined ? "" : ` at ${place}`);
const groupName = (members: History["members"]): string =>
  members === undefined ? "all processes" : processNames(members);
const collectiveName = ({ members }: History, number: number): string =>
  `collective ${number} of ${groupName(members)}`;

function processNames(processes: readonly number[]): string {
  const shown = processes
    .toSorted((a, b) => a - b)
    .slice(0, 8)
    .join(", ");
  return processes.length === 1
    ? `process ${shown}`
    : `processes ${shown}${processes.length > 8 ? ` and ${processes.length - 8} more` : ""}`;
}

/** One line for each different text, with the processes that it is true of. */
function list(lines: readonly Line[]): string {
  const byText = new Map<string, number[]>();
  for (const [process, text] of lines.toSorted((a, b) => a[0] - b[0])) {
    if (!byText.has(text)) byText.set(text, []);
    byText.get(text)!.push(process);
  }
  return [...byText].map(([text, processes]) => `\n  ${processNames(processes)} ${text}`).join("");
}
