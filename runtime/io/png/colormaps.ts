// Colour maps, as evenly spaced samples. Viridis, magma, inferno and plasma are by Nathaniel Smith, Stéfan van der Walt
// and Eric Firing (CC0); coolwarm is by Kenneth Moreland.
import { badArgument } from "../../model/arguments";

const MAGENTA = 0xff00ff;
const GREEN = 0x00e000;

/** Apart from the colours, which a page's workers do not need. */
const NAMES = ["viridis", "magma", "inferno", "plasma", "coolwarm", "gray"] as const;
type Name = (typeof NAMES)[number];
export const COLORMAP_NAMES: readonly string[] = NAMES;

/** `nan` is a colour far from all those of the map. */
const COLORMAPS: Record<Name, { samples: number[]; nan: number }> = {
  viridis: {
    samples: [0x440154, 0x482878, 0x3e4989, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779, 0x6ece58, 0xb5de2b, 0xfde725],
    nan: MAGENTA,
  },
  magma: {
    samples: [0x000004, 0x180f3d, 0x440f76, 0x721f81, 0x9e2f7f, 0xcd4071, 0xf1605d, 0xfd9668, 0xfeca8d, 0xfcfdbf],
    nan: GREEN,
  },
  inferno: {
    samples: [0x000004, 0x1b0c41, 0x4a0c6b, 0x781c6d, 0xa52c60, 0xcf4446, 0xed6925, 0xfb9b06, 0xf7d13d, 0xfcffa4],
    nan: GREEN,
  },
  plasma: {
    samples: [0x0d0887, 0x46039f, 0x7201a8, 0x9c179e, 0xbd3786, 0xd8576b, 0xed7953, 0xfb9f3a, 0xfdca26, 0xf0f921],
    nan: GREEN,
  },
  coolwarm: {
    samples: [0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd, 0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426],
    nan: GREEN,
  },
  gray: { samples: [0x000000, 0xffffff], nan: MAGENTA },
};

export const LEVELS = 256;

/** Red, green and blue for each of the levels, then for NaN. */
export function paletteOf(name: unknown): Uint8Array {
  if (!COLORMAP_NAMES.includes(name as string))
    throw badArgument("The colormap", name, `one of ${COLORMAP_NAMES.join(", ")}`);
  const { samples, nan } = COLORMAPS[name as Name];
  return Uint8Array.from({ length: 3 * (LEVELS + 1) }, (_, k) => {
    const level = Math.floor(k / 3);
    const channel = (colour: number): number => (colour >> (16 - 8 * (k % 3))) & 255;
    if (level === LEVELS) return channel(nan);
    const position = (level / (LEVELS - 1)) * (samples.length - 1);
    const below = Math.floor(position);
    const part = position - below;
    return Math.round((1 - part) * channel(samples[below]) + part * channel(samples[Math.ceil(position)]));
  });
}
