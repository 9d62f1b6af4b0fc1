import { useComputed, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Frame } from "../../src/model/frame.ts";
import { FITTED } from "../drawing/camera.ts";
import { Easel } from "../drawing/easel.ts";
import { LiveRun } from "../runs/live-run.ts";
import type { Run } from "../runs/run.ts";
import { Brand, Button } from "./controls.tsx";
import { LayerBar } from "./layer-bar.tsx";
import { LineView } from "./line-view.tsx";
import { Plots } from "./plots.tsx";
import { Downloads, Share } from "./sharing.tsx";
import { Sidebar } from "./sidebar.tsx";
import { Stage } from "./stage.tsx";
import { Transport } from "./transport.tsx";

/** The page of one run. */
export function Workbench({ run }: { run: Run }): JSX.Element {
  const easel = useMemo(() => new Easel(run), [run]);
  const layout = useComputed(() => layoutFor(run.frame.value, easel)).value;
  const description = run.description.value;
  const isPainted = layout === "compact" || layout === "wide";
  // The painter holds the run's feed of frames, so it stays through stages that have no use for it.
  const hasPainter = useRef(false);
  hasPainter.current ||= isPainted;
  useSignalEffect(() => {
    if (run.description.value) document.title = `${run.description.value.name} · Intima`;
  });
  const stage = run.stage.value.name;
  useEffect(() => {
    easel.camera.value = FITTED;
    easel.selection.value = undefined;
  }, [easel, stage]);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== " " || !(event.target as Element).matches("body, canvas")) return;
      event.preventDefault();
      run.toggle();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, [run]);
  return (
    <div class="workbench">
      <header class="bar">
        <Brand />
        <h1>{description?.name}</h1>
        {run instanceof LiveRun && <Share run={run} />}
        {description && <Downloads run={run} easel={easel} />}
      </header>
      <main class={layout}>
        <Problem run={run} />
        {!description && !run.fault.value && <p class="waiting">Setting up the model…</p>}
        {description && (layout !== "curves" || hasPainter.current) && (
          <section class="panel picture" aria-label="Picture" hidden={layout === "curves"}>
            <LayerBar run={run} easel={easel} />
            {layout === "line" && <LineView run={run} look={easel.look} keys={easel.keys} />}
            <div class="kept" hidden={!isPainted}>
              {hasPainter.current && <Stage run={run} easel={easel} />}
            </div>
          </section>
        )}
        {description && <Transport run={run} />}
        {description && <Plots run={run} />}
      </main>
      <Sidebar run={run} />
    </div>
  );
}

/** The plots stand beside a "compact" picture, and below a "wide" one. */
function layoutFor(frame: Frame | undefined, { plane }: Easel): "curves" | "line" | "compact" | "wide" {
  if (!plane || frame?.layers.length === 0) return "curves";
  if (plane.box.dimensions === 1) return "line";
  return plane.size[0] < 1.4 * plane.size[1] ? "compact" : "wide";
}

function Problem({ run }: { run: Run }): JSX.Element | null {
  const fault = run.fault.value;
  if (!fault) return null;
  const dismiss = (): void => {
    run.fault.value = undefined;
  };
  const isKept = run.description.value && run.outcome.value !== "failed";
  return (
    <div class="fault" role="alert">
      <p>
        {fault.line !== undefined && <b>Line {fault.line}: </b>}
        {fault.message}
        {isKept && run instanceof LiveRun && <small>The last good model is still here.</small>}
      </p>
      {run.description.value && <Button kind="bare" icon="close" label="Dismiss" onClick={dismiss} />}
    </div>
  );
}
