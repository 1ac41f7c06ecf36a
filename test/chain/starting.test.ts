// When a nest may start a chain, on a machine whose last cache has 32 MiB.
import { Starter, chain } from "../../runtime/chain/chain";
import { host } from "../../runtime/host";
import { catchUp } from "../../runtime/memory/put-off";
import { Storage } from "../../runtime/memory/storage";
import { joinWorld } from "../../runtime/model/grid";
import { SoloTransport } from "../../runtime/transport/solo";

const MIB = 1 << 20;
host.caches = () => ({ own: MIB / 2, shared: 32 * MIB, sharers: 8 });
joinWorld(new SoloTransport());

/** Which of the nests may start a chain, where something that would end one comes after each streak of them. */
function startsIn(streaks: number[], mebibytes: number, isLight: boolean) {
  const storage = new Storage("uint8", mebibytes * MIB, false);
  const starter = new Starter(isLight);
  const starts = [1, 1, ...streaks].map(length => {
    const flags = Array.from({ length }, () => (chain.noteLoop(), chain.mayStart(starter, mebibytes * MIB)));
    catchUp("the making of an array");
    return flags.map(Number).join("");
  });
  storage.dispose();
  return starts.slice(2);
}

test.each([
  ["fit the cache", 16, false, ["0000000000", "000", "000"]],
  ["fit the cache, under a light loop", 16, true, ["0000000011", "111", "000"]],
  ["are too small to repay even that", 8, true, ["0000000000", "000", "000"]],
  ["hardly overflow it", 30, false, ["0000000011", "111", "000"]],
  ["are far larger", 60, false, ["1111111111", "111", "111"]],
])("arrays that %s", (_, mebibytes, isLight, expected) => {
  expect(startsIn([10, 3, 3], mebibytes, isLight)).toEqual(expected);
});
