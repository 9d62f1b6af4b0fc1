import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { LiveRun } from "../runs/live-run.ts";
import type { Fault, Run } from "../runs/run.ts";
import { Button } from "./controls.tsx";

/** The scenario's text. It is checked as it is typed, and runs only when asked to. */
export function Editor({ run, hidden }: { run: Run; hidden: boolean }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const draft = useSignal(run.text.peek());
  const fault = useSignal<Fault | undefined>(undefined);
  const live = run instanceof LiveRun ? run : undefined;
  const apply = (): void => live?.edit(draft.value);
  useEffect(() => {
    const hooks = live && {
      apply,
      onEdit: (text: string): void => {
        draft.value = text;
      },
      check: async (text: string): Promise<Fault | undefined> => {
        fault.value = await live.check(text);
        return fault.value;
      },
    };
    const loading = import("./text-editor.ts").then(
      ({ createEditor }) => holder.current && createEditor(holder.current, draft.value, hooks),
    );
    return () => void loading.then((editor) => editor?.destroy());
  }, []);
  const isEdited = draft.value !== run.text.value;
  const state = isEdited
    ? "Edited. Ctrl+Enter runs it too."
    : "This is the model that you see. Change anything.";
  return (
    <div class="editor" hidden={hidden}>
      <div class="text" ref={holder} />
      {live && (
        <footer>
          <output class={fault.value ? "wrong" : ""}>
            {fault.value?.line !== undefined && `Line ${fault.value.line}: `}
            {fault.value?.message ?? state}
          </output>
          <Button kind="primary" icon="check" label="Run this text" onClick={apply} />
        </footer>
      )}
    </div>
  );
}
