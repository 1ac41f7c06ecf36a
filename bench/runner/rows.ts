// The benchmark's rows: what runs, and at which size.

export interface Size {
  readonly n: number;
  readonly steps: number;
}

export interface Row extends Size {
  readonly id: string;
  readonly title: string;
  /** The name of the kernel's file for each peer. */
  readonly kernel: string;
  readonly section: "compute" | "application" | "large" | "collective";
  /** A shorter problem for library mode. Its time is scaled up by steps × n ** power. */
  readonly library?: Size & { readonly power: number };
  /** The relative difference allowed between checksums. */
  readonly tolerance?: number;
  /** Filling gigabytes takes far longer than the kernel, so the default is one run, on two processes. */
  readonly huge?: boolean;
  /** On one process there is nothing to time. */
  readonly needsPartner?: boolean;
}

type Details = Partial<Row> & Size;
const section =
  (section: Row["section"]) =>
  (id: string, title: string, details: Details): Row => ({ id, title, section, kernel: id.split("-")[0], ...details });
const compute = section("compute");
const application = section("application");
const large = section("large");
const collective = section("collective");
const shorter = (n: number, steps: number, power: number): Row["library"] => ({ n, steps, power });

/** C and Numba add in float32, JavaScript in float64. */
const FLOAT32 = 1e-5;
/** C's fused multiply-adds move a few points across the edge of the set. */
const CHAOTIC = 1e-5;

export const ROWS: readonly Row[] = [
  compute("triad", "Triad, 2²⁴", { n: 2 ** 24, steps: 10, library: shorter(2 ** 20, 8, 1) }),
  compute("jacobi-258", "Jacobi, 258²", { n: 258, steps: 6000, library: shorter(258, 60, 2) }),
  compute("jacobi-1026", "Jacobi, 1026²", {
    n: 1026,
    steps: 300,
    library: shorter(1026, 4, 2),
  }),
  compute("jacobi-4098", "Jacobi, 4098²", { n: 4098, steps: 10 }),
  compute("redblack-1026", "Red-black, 1026²", {
    n: 1026,
    steps: 250,
    library: shorter(1026, 4, 2),
  }),
  compute("redblack-4098", "Red-black, 4098²", { n: 4098, steps: 6 }),
  compute("stencil27-192", "27-point stencil, 192³", { n: 192, steps: 10, library: shorter(96, 1, 3) }),
  compute("multigrid", "Multigrid solve, 1025²", {
    n: 1025,
    steps: 2,
    library: shorter(257, 1, 2),
  }),
  compute("matmul", "Matrix product, 1000²", { n: 1000, steps: 1, library: shorter(220, 1, 3) }),
  compute("cholesky", "Cholesky, 1500²", { n: 1500, steps: 1, library: shorter(340, 1, 3) }),
  compute("nbody", "N-body, 8,192", { n: 8192, steps: 1, library: shorter(1600, 1, 2) }),
  compute("mandelbrot", "Mandelbrot, 1000²", {
    n: 1000,
    steps: 256,
    tolerance: CHAOTIC,
    library: shorter(1000, 256, 2),
  }),
  compute("filter-2048", "5×5 float32 filter, 2048²", {
    n: 2048,
    steps: 24,
    tolerance: FLOAT32,
    library: shorter(512, 3, 2),
  }),
  compute("life-2048", "Life on uint8, 2048²", { n: 2048, steps: 200, library: shorter(512, 8, 2) }),

  application("channel", "Lattice Boltzmann channel, 512²", { n: 512, steps: 25 }),

  large("jacobi-816", "Jacobi, 816²", { n: 816, steps: 500 }),
  large("jacobi-3244", "Jacobi, 3244²", { n: 3244, steps: 16 }),
  large("jacobi-12960", "Jacobi, 12960²", { n: 12960, steps: 4, huge: true }),
  large("redblack-3244", "Red-black, 3244²", { n: 3244, steps: 10 }),
  large("redblack-12960", "Red-black, 12960²", { n: 12960, steps: 2, huge: true }),
  large("stencil27-414", "27-point stencil, 414³", { n: 414, steps: 3, huge: true }),
  large("filter-6476", "5×5 float32 filter, 6476²", { n: 6476, steps: 3, tolerance: FLOAT32 }),
  large("life-6476", "Life on uint8, 6476²", { n: 6476, steps: 30 }),

  collective("remap", "`remap`, rows to columns, 4096²", { n: 4096, steps: 12 }),
  collective("transpose", "`transpose`, 4096²", { n: 4096, steps: 4 }),
  collective("halo", "`writeHalo`, 64²", { n: 64, steps: 300_000, needsPartner: true }),
  collective("barrier", "`barrier`", { n: 1, steps: 500_000, needsPartner: true }),
  collective("allreduce", "`allReduce`", { n: 1, steps: 500_000, needsPartner: true }),
  collective("sum", "Correctly rounded `sum`, 2²⁴", { n: 2 ** 24, steps: 12 }),
];

/** The same row at a size that only checks the results. 33 suits multigrid, and does not divide evenly. */
export const shrink = (row: Row): Row => ({
  ...row,
  n: 33,
  steps: 3,
  library: row.library && { ...row.library, n: 33, steps: 3 },
});
