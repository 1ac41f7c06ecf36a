import type { Spoon } from "./fluid/spoons.js";

/** Follows the mouse or a finger over the canvas. Returns a function that gives the strokes since it was last called. */
export function watchPointer(canvas: HTMLCanvasElement): () => Spoon[] {
  let strokes: Spoon[] = [];
  let last: { x: number; y: number } | undefined;
  canvas.addEventListener("pointerleave", () => (last = undefined));
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const [x, y] = [offsetX / canvas.clientWidth, offsetY / canvas.clientHeight];
    if (last !== undefined) {
      // A quick hand jumps further than the spoon is wide, so the gap is filled.
      const [dx, dy] = [x - last.x, y - last.y];
      const count = Math.ceil(Math.hypot(dx, dy) / 0.015);
      const drag = 0.4 / count;
      const hue = performance.now() / 6000;
      for (let k = 0; k < count; k++)
        strokes.push({ x: x - (k * dx) / count, y: y - (k * dy) / count, dx: drag * dx, dy: drag * dy, hue });
    }
    last = { x, y };
  });
  return () => {
    const taken = strokes.slice(-64);
    strokes = [];
    return taken;
  };
}
