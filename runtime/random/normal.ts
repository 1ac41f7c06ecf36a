// The inverse of the normal distribution function, by Wichura's rational approximations (algorithm AS 241, 1988).

/** Fractions at most this far from a half are in the centre. */
export const CENTRE = 0.425;
export const CENTRE_SQUARED = 0.180625;

/** The coefficients of two polynomials, from the constant term up. */
export type Ratio = readonly [above: readonly number[], below: readonly number[]];

export const IN_CENTRE: Ratio = [
  [
    3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946, 45921.95393154987, 67265.7709270087,
    33430.57558358813, 2509.0809287301227,
  ],
  [
    1, 42.31333070160091, 687.1870074920579, 5394.196021424751, 21213.794301586597, 39307.89580009271,
    28729.085735721943, 5226.495278852854,
  ],
];
export const IN_TAIL: Ratio = [
  [
    1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684,
    0.2417807251774506, 0.022723844989269184, 0.0007745450142783414,
  ],
  [
    1, 2.053191626637759, 1.6763848301838038, 0.6897673349851, 0.14810397642748008, 0.015198666563616457,
    0.0005475938084995345, 1.0507500716444169e-9,
  ],
];
export const IN_FAR_TAIL: Ratio = [
  [
    6.657904643501103, 5.463784911164114, 1.7848265399172913, 0.29656057182850487, 0.026532189526576124,
    0.0012426609473880784, 2.7115555687434876e-5, 2.0103343992922881e-7,
  ],
  [
    1, 0.599832206555888, 0.1369298809227358, 0.014875361290850615, 0.0007868691311456133, 1.8463183175100548e-5,
    1.421511758316446e-7, 2.0442631033899397e-15,
  ],
];

/** A multiple of 2^-53 in [0, 1) stands for the middle of its interval, which keeps the ends finite. */
export const fromMiddleOf = (fraction: number): number => fraction - 0.5 + 2 ** -54;

export function normalOf(fraction: number): number {
  const fromMiddle = fromMiddleOf(fraction);
  return Math.abs(fromMiddle) <= CENTRE ? normalInCentre(fromMiddle) : normalInTails(fromMiddle);
}

export const normalInCentre = (fromMiddle: number): number =>
  fromMiddle * centre(CENTRE_SQUARED - fromMiddle * fromMiddle);

export function normalInTails(fromMiddle: number): number {
  const depth = Math.sqrt(-Math.log(0.5 - Math.abs(fromMiddle)));
  const magnitude = depth <= 5 ? tail(depth - 1.6) : farTail(depth - 5);
  return magnitude * (1 - 2 * Number(fromMiddle < 0));
}

const polynomial = (r: number, c: readonly number[]): number =>
  c[0] + r * (c[1] + r * (c[2] + r * (c[3] + r * (c[4] + r * (c[5] + r * (c[6] + r * c[7]))))));
const centre = (r: number): number => polynomial(r, IN_CENTRE[0]) / polynomial(r, IN_CENTRE[1]);
const tail = (r: number): number => polynomial(r, IN_TAIL[0]) / polynomial(r, IN_TAIL[1]);
const farTail = (r: number): number => polynomial(r, IN_FAR_TAIL[0]) / polynomial(r, IN_FAR_TAIL[1]);
