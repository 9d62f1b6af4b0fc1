import { useSignal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { LiveRun } from "../runs/live-run.ts";
import type { Description, Run } from "../runs/run.ts";
import { Choice } from "./controls.tsx";
import { Editor } from "./editor.tsx";
import { Parameters } from "./parameters.tsx";

const TABS = ["Parameters", "Scenario"] as const;

export function Sidebar({ run }: { run: Run }): JSX.Element {
  const chosen = useSignal<(typeof TABS)[number]>("Parameters");
  const wasEditing = useSignal(false);
  const description = run.description.value;
  // A scenario that never started can only be mended in the editor.
  useSignalEffect(() => {
    if (run instanceof LiveRun && run.fault.value && !run.description.value) chosen.value = "Scenario";
    if (chosen.value === "Scenario") wasEditing.value = true;
  });
  const isEditing = chosen.value === "Scenario";
  return (
    <aside class={isEditing ? "editing" : ""}>
      <nav class="tabs" aria-label="Side panel">
        {TABS.map((tab) => (
          <button
            key={tab}
            type="button"
            aria-pressed={tab === chosen.value}
            onClick={() => {
              chosen.value = tab;
            }}
          >
            {tab}
          </button>
        ))}
      </nav>
      <div class="settings" hidden={isEditing}>
        {description && <About {...description} />}
        {run instanceof LiveRun && <Variants run={run} />}
        <Parameters run={run} />
      </div>
      {wasEditing.value && <Editor run={run} hidden={!isEditing} />}
    </aside>
  );
}

function About({ about = "", source }: Description): JSX.Element {
  const [summary, ...more] = about.trim().split("\n");
  return (
    <div class="about">
      <p>{summary}</p>
      {(more.length > 0 || source) && (
        <details>
          <summary>About this model</summary>
          <p>{more.join(" ")}</p>
          <small>{source}</small>
        </details>
      )}
    </div>
  );
}

function Variants({ run }: { run: LiveRun }): JSX.Element | null {
  if (run.variants.value.length === 0) return null;
  const { overrides } = run.setup.value;
  const present = [overrides.variant ?? []].flat().join(" + ");
  const names = [...new Set(["", ...run.variants.value, present])];
  const choose = (name: string): void => {
    run.playing.value = true;
    run.restart({ overrides: { ...overrides, variant: name || undefined, set: undefined } });
  };
  return (
    <Choice
      label="Variant"
      value={present}
      options={names.map((name) => [name, name || "as written"])}
      onChange={choose}
    />
  );
}
