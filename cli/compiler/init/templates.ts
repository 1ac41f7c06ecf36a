// What `hpts init` gives a project that lacks it.

export const PLUGIN = { name: "hpts", transform: "hpts/transformer", transformProgram: true };

/** An editor loads a project's plugins only when it uses the project's own TypeScript. */
export const EDITOR_SETTINGS = {
  "typescript.tsdk": "node_modules/typescript/lib",
  "typescript.enablePromptUseWorkspaceTsdk": true,
};

export const MANIFEST = `{
  "private": true,
  "type": "module"
}
`;

export const TSCONFIG = `{
  "compilerOptions": {
    "target": "es2022",
    "lib": ["es2023"],
    "module": "nodenext",
    "rewriteRelativeImportExtensions": true,
    "types": ["node"],
    "strict": true,
    "skipLibCheck": true,
    "sourceMap": true,
    "rootDir": ".",
    "outDir": "build"
  }
}
`;

export const STARTER = `// Heat spreads through a plate from its hot top edge. Every process runs this program, on its own part of the plate.
import { ExtBlockRange, Procs2, at, copy, overall, print, processCount, sum, writeHalo, zeros } from "hpts";
import { savePng } from "hpts/io";

const n = 128;
const p = new Procs2(); // all the processes, as a grid
const x = new ExtBlockRange(n, p.dim(0)); // a block each, with a ghost cell on either side
const y = new ExtBlockRange(n, p.dim(1));
const u = zeros([x, y]);
const next = zeros([x, y]);

at(x, 0, i => overall(y.for(n / 4, (3 * n) / 4), j => next.set(i, j, 100)));

for (let step = 0; step < 2000; step++) {
  copy(u, next);
  writeHalo(u); // fetch the neighbours' edges
  overall(x.for(1, n - 2), y.for(1, n - 2), (i, j) => {
    next.set(i, j, 0.25 * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1))));
  });
}

savePng("heat.png", next, { colormap: "inferno" });
print(\`Mean temperature \${(sum(next) / (n * n)).toFixed(4)}, processes: \${processCount()}. The picture is heat.png.\`);
`;
