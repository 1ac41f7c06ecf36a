// The application's side of the frames: colours the latest, and hands it to a canvas or a listener.
import { COLORMAP_NAMES, LEVELS, paletteOf } from "../../io/png/colormaps";
import { badArgument } from "../../model/arguments";
import { HEAD, HEAD_BYTES, Reel } from "./reel";
import type { Offer } from "./reel";

export interface Frame {
  readonly width: number;
  readonly height: number;
  /** RGBA, row by row. */
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

/** The part of a canvas, on or off the screen, that is used. */
interface Canvas {
  width: number;
  height: number;
  getContext(type: "2d"): {
    createImageData(width: number, height: number): Frame;
    putImageData(image: Frame, x: number, y: number): void;
  } | null;
}

export interface Outlets {
  readonly canvas?: Canvas;
  readonly onFrame?: (frame: Frame) => void;
}

export function checkCanvas(canvas: Canvas): void {
  if (typeof canvas?.getContext !== "function" || canvas.getContext("2d") === null)
    throw badArgument("The canvas option", canvas, "a canvas that has no other context than a 2d one");
}

/** Each canvas keeps its pixels from call to call, as fresh ones cost more than colouring them. */
const images = new WeakMap<Canvas, Frame>();

export class Screen {
  private offers: Offer[] = [];

  /** `schedule` calls its argument when a frame can next be taken. */
  constructor(
    private readonly outlets: Outlets,
    private readonly schedule: (show: () => void) => void,
  ) {}

  accept(offer: Offer): void {
    if (this.offers.length === 0) this.schedule(() => this.show());
    // A reel announces nothing more until its frame is taken; a frame of its own can just be dropped.
    this.offers = [...this.offers.filter(other => !isWhole(other)), offer];
  }

  show(): void {
    for (const offer of this.offers.splice(0)) {
      const frame = isWhole(offer) ? new Uint8Array(offer) : new Reel(offer).take();
      if (frame !== undefined) this.present(frame);
    }
  }

  private present(frame: Uint8Array): void {
    const { canvas, onFrame } = this.outlets;
    const head = new Int32Array(frame.buffer, frame.byteOffset, HEAD_BYTES / 4);
    const [width, height] = [head[HEAD.width], head[HEAD.height]];
    if (canvas === undefined) {
      const data = new Uint8ClampedArray(4 * width * height);
      colour(head, data);
      return onFrame!({ width, height, data });
    }
    const context = canvas.getContext("2d")!;
    let image = images.get(canvas);
    if (image?.width !== width || image.height !== height)
      images.set(canvas, (image = context.createImageData(width, height)));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    colour(head, image.data);
    context.putImageData(image, 0, 0);
    onFrame?.({ width, height, data: image.data.slice() });
  }
}

const isWhole = (offer: Offer): offer is ArrayBuffer => offer[Symbol.toStringTag] === "ArrayBuffer";

/** The pixels follow the head: levels of a colour map where there are no channels. */
function colour(head: Int32Array, rgba: Frame["data"]): void {
  const pixels = new Int32Array(rgba.buffer);
  const channels = head[HEAD.channels];
  const start = head.byteOffset + HEAD_BYTES;
  if (channels === 0)
    return lookUp(new Uint16Array(head.buffer, start, pixels.length), coloursOf(head[HEAD.colormap]), pixels);
  const samples = new Uint8Array(head.buffer, start, channels * pixels.length);
  if (channels === 4) return rgba.set(samples);
  const next = channels === 3 ? 1 : 0;
  for (let k = 0, at = 0; k < pixels.length; k++, at += channels)
    pixels[k] = opaque(samples[at], samples[at + next], samples[at + 2 * next]);
}

function lookUp(levels: Uint16Array, colours: Int32Array, pixels: Int32Array): void {
  for (let k = 0; k < pixels.length; k++) pixels[k] = colours[levels[k]];
}

const opaque = (red: number, green: number, blue: number): number => red | (green << 8) | (blue << 16) | (255 << 24);

const tables: Int32Array[] = [];

function coloursOf(colormap: number): Int32Array {
  if (tables[colormap] !== undefined) return tables[colormap];
  const rgb = paletteOf(COLORMAP_NAMES[colormap]);
  const colours = Int32Array.from({ length: LEVELS + 1 }, (_, k) => opaque(rgb[3 * k], rgb[3 * k + 1], rgb[3 * k + 2]));
  return (tables[colormap] = colours);
}
