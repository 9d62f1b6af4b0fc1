import { FITTED } from "../drawing/camera.ts";
import type { Easel } from "../drawing/easel.ts";
import type { Pair } from "../drawing/plane.ts";

export const ZOOM_STEP = 1.5;
/** In pixels: a press that moves less is a click. */
const CLICK_SLACK = 4;
const ARROWS: Readonly<Record<string, Pair>> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** Pan, zoom and pick by mouse, touch and keyboard, until `signal` aborts. */
export function listenForGestures(canvas: HTMLCanvasElement, easel: Easel, signal: AbortSignal): void {
  const { camera } = easel;
  const pointers = new Map<number, Pair>();
  let travelled = 0;
  const pointOf = ({ offsetX, offsetY }: MouseEvent): Pair => [offsetX, offsetY];
  const gap = (a: Pair, b: Pair): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const on = <K extends keyof HTMLElementEventMap>(
    type: K,
    act: (event: HTMLElementEventMap[K]) => void,
  ): void => canvas.addEventListener(type, act, { signal, passive: false });

  on("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    if (pointers.size === 0) travelled = 0;
    pointers.set(event.pointerId, pointOf(event));
  });
  on("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), pointOf(event)];
    if (!from) return;
    const other = [...pointers.values()].find((point) => point !== from);
    pointers.set(event.pointerId, to);
    travelled += gap(from, to);
    if (other) camera.value = easel.view.zoomed(gap(to, other) / Math.max(1, gap(from, other)), other);
    else if (travelled > CLICK_SLACK) camera.value = easel.view.panned([to[0] - from[0], to[1] - from[1]]);
  });
  on("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled <= CLICK_SLACK) easel.pick(pointOf(event));
  });
  on("pointercancel", (event) => pointers.delete(event.pointerId));
  on("wheel", (event) => {
    event.preventDefault();
    camera.value = easel.view.zoomed(Math.exp(-event.deltaY / 400), pointOf(event));
  });
  on("keydown", (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const { view } = easel;
    const stride = shiftKey ? 4 : 32;
    if (ctrlKey || metaKey || altKey) return;
    if (key in ARROWS) camera.value = view.panned([stride * ARROWS[key][0], stride * ARROWS[key][1]]);
    else if (key === "+" || key === "=") camera.value = view.zoomed(ZOOM_STEP);
    else if (key === "-") camera.value = view.zoomed(1 / ZOOM_STEP);
    else if (key === "0") camera.value = FITTED;
    else if (key === "Enter") easel.pick(view.middle);
    else if (key === "Escape") easel.selection.value = undefined;
    else return;
    event.preventDefault();
  });
}
