import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { stretchText } from "../../src/io/pictures/stretch.ts";
import { axisLabel, numberText, quantityText, roundDown } from "../../src/io/pictures/wording.ts";
import { AXES } from "../../src/numerics/grid.ts";
import { FITTED, type View } from "../drawing/camera.ts";
import type { Easel } from "../drawing/easel.ts";
import type { Plane } from "../drawing/plane.ts";
import type { Run } from "../runs/run.ts";
import { Button } from "./controls.tsx";
import { listenForGestures, ZOOM_STEP } from "./gestures.ts";
import { Inspector } from "./inspector.tsx";
import { Legend } from "./legend.tsx";

interface Props {
  run: Run;
  easel: Easel;
}

const LONGEST_BAR = 120;

/** The picture of a model in two or three dimensions. */
export function Stage({ run, easel }: Props): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    const mounted = new AbortController();
    const resizing = new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width > 0) easel.screen.value = [contentRect.width, contentRect.height];
    });
    resizing.observe(element);
    listenForGestures(element, easel, mounted.signal);
    const unmount = easel.mount(element);
    return () => {
      unmount();
      resizing.disconnect();
      mounted.abort();
    };
  }, [easel]);
  const aspect = useComputed(() => easel.view.size[0] / easel.view.size[1]).value;
  const isFitted = useComputed(() => easel.camera.value === FITTED).value;
  const zoom = (factor: number): void => {
    easel.camera.value = easel.view.zoomed(factor);
  };
  return (
    <>
      <div class={isFitted ? "stage fitted" : "stage"} style={{ "--aspect": aspect }}>
        <canvas
          ref={canvas}
          tabIndex={0}
          aria-label="The model. Arrow keys pan, plus and minus zoom, and Enter inspects what is in the middle."
          data-time={useComputed(() => easel.painted.value?.time)}
        />
        {easel.trouble.value && (
          <p class="waiting" role="alert">
            {easel.trouble}
          </p>
        )}
        <Inspector run={run} easel={easel} />
      </div>
      <div class="stage-foot">
        <Legend keys={easel.keys} look={easel.look} />
        <ScaleBar run={run} easel={easel} />
        <div class="zoom">
          <Button
            kind="bare"
            icon="minus"
            label="Zoom out"
            disabled={isFitted}
            onClick={() => zoom(1 / ZOOM_STEP)}
          />
          <Button kind="bare" icon="plus" label="Zoom in" onClick={() => zoom(ZOOM_STEP)} />
          <Button kind="bare" icon="fit" label="Fit to view" disabled={isFitted} onClick={() => zoom(0)} />
        </div>
      </div>
    </>
  );
}

export function scaleBarOf(run: Run, easel: Easel): { pixels: number; text: string } {
  const { plane, view } = easel;
  const unit = run.stage.value.units.length;
  if (plane?.box.labels) return { pixels: 0, text: visibleSpans(plane, view, unit) };
  if (plane && plane.stretch !== 1) {
    const note = stretchText(
      plane.stretch,
      plane.axes.map((axis) => AXES[axis]),
    );
    return { pixels: 0, text: `${visibleSpans(plane, view, unit)}; ${note}` };
  }
  const { scale } = view;
  const length = roundDown(LONGEST_BAR / scale);
  return { pixels: length * scale, text: quantityText(length, unit) };
}

/** Axes that are traits, or stretched, share no scale, so each is named with the part of it that is on show. */
function visibleSpans(plane: Plane, view: View, length: string): string {
  const [width, height] = view.screen;
  const [low, high] = [view.toPlane([0, height]), view.toPlane([width, 0])].map(([u, v]) =>
    plane.pointAt([Math.min(Math.max(u, 0), plane.size[0]), Math.min(Math.max(v, 0), plane.size[1])]),
  );
  const spans = plane.axes.map((axis, k) => {
    const { name, unit } = axisLabel(plane.box, axis, length);
    return `${k === 0 ? "across" : "up"}: ${name} ${numberText(low[axis], 3)} to ${quantityText(high[axis], unit, 3)}`;
  });
  return spans.join(", ");
}

function ScaleBar({ run, easel }: Props): JSX.Element {
  const { pixels, text } = scaleBarOf(run, easel);
  if (pixels === 0) return <div class="scale-bar">{text}</div>;
  return (
    <div class="scale-bar" style={{ width: `${LONGEST_BAR}px` }}>
      <span style={{ width: `${pixels}px` }}>{text}</span>
    </div>
  );
}
