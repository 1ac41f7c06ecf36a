// Two hosts on one machine: network namespaces with their own names and addresses, joined by a virtual cable.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { MPI_ENV, mpich, openMpi } from "../support/launchers";
import { outputOf, run, testWith } from "../support/programs";
import { programs } from "./support";

const HOSTS = [1, 2].map(k => ({ namespace: `hpts-${process.pid}-${k}`, address: `10.213.0.${k}` }));
const ip = (...args: string[]) => outputOf(run("ip", args));
const cableIn = (namespace: string) => JSON.parse(ip("-n", namespace, "-j", "-s", "link", "show", "cable"))[0];
const bytesOnCable = (): number => cableIn(HOSTS[0].namespace).stats64.rx.bytes;

const cwd = programs({
  "hostfile": HOSTS.map(({ address }) => `${address}\n`).join(""),
  "where.js": `import os from "node:os"; import "./traffic.js"; console.error("on", os.hostname());`,
  // Stands in for ssh: `login [options] address command…`
  "login": `#!/bin/sh
while [ "\${1#-}" != "$1" ]; do shift; done
number=\${1##*.}; shift
exec ip netns exec hpts-${process.pid}-$number unshare --uts sh -c "hostname host$number; $*"
`,
});
const login = path.join(cwd, "login");
fs.chmodSync(login, 0o755);

const possible = spawnSync("unshare", ["--net", "--uts", "--mount", "ip", "link", "add", "type", "veth"]).status === 0;
const withNamespaces = testWith("iproute2, with the right to make network namespaces", possible);

beforeAll(async () => {
  if (!possible) return;
  for (const { namespace } of HOSTS) ip("netns", "add", namespace);
  ip("link", "add", "cable", "netns", HOSTS[0].namespace, "type", "veth", "peer", "cable", "netns", HOSTS[1].namespace);
  for (const { namespace, address } of HOSTS) {
    ip("-n", namespace, "address", "add", `${address}/24`, "dev", "cable");
    for (const device of ["lo", "cable"]) ip("-n", namespace, "link", "set", device, "up");
  }
  // The kernel may take a second to notice that the cable is connected.
  while (HOSTS.some(({ namespace }) => cableIn(namespace).operstate !== "UP"))
    await new Promise(resolve => setTimeout(resolve, 50));
});
afterAll(() => possible && HOSTS.forEach(({ namespace }) => spawnSync("ip", ["netns", "delete", namespace])));

describe.each([
  {
    mpi: openMpi,
    options: [
      "--hostfile",
      "hostfile",
      "--map-by",
      "node",
      "--mca",
      "plm_rsh_agent",
      login,
      "--mca",
      "pml",
      "ob1",
      "--mca",
      "btl",
      "tcp,self",
    ],
  },
  {
    mpi: mpich,
    options: [
      "-f",
      "hostfile",
      "-launcher",
      "ssh",
      "-launcher-exec",
      login,
      "-iface",
      "cable",
      "-genv",
      "UCX_TLS",
      "tcp,self",
    ],
  },
])("$mpi.name", ({ mpi, options }) => {
  (mpi.test === test ? withNamespaces : test.skip)("spans two hosts over TCP", () => {
    const [mpirun, args] = mpi.command(2, ["where.js"]),
      before = bytesOnCable();
    const result = run(login, [HOSTS[0].address, "exec", mpirun, ...options, ...args], {
      cwd,
      env: MPI_ENV,
      seconds: 90,
    });
    expect(outputOf(result)).toBe(outputOf(run(process.execPath, ["traffic.js"], { cwd })));
    expect(result.stderr.match(/^on .*/gm)?.sort()).toEqual(["on host1", "on host2"]);
    expect(bytesOnCable() - before).toBeGreaterThan(3e6);
  });
});
