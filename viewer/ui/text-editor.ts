import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, linter, lintGutter } from "@codemirror/lint";
import { EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Fault } from "../runs/run.ts";

export interface EditorHooks {
  onEdit(text: string): void;
  check(text: string): Promise<Fault | undefined>;
  apply(): void;
}

const HIGHLIGHTS = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
  { tag: [tags.punctuation, tags.separator, tags.bracket], color: "var(--faint)" },
]);

/** Without hooks the text can only be read. */
export function createEditor(parent: HTMLElement, doc: string, hooks?: EditorHooks): EditorView {
  const extensions = [
    lineNumbers(),
    yaml(),
    syntaxHighlighting(HIGHLIGHTS),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "Scenario text" }),
    hooks ? editing(hooks) : EditorState.readOnly.of(true),
  ];
  return new EditorView({ parent, doc, extensions });
}

function editing({ onEdit, check, apply }: EditorHooks): Extension {
  const run = (): boolean => {
    apply();
    return true;
  };
  return [
    history(),
    keymap.of([{ key: "Mod-Enter", run }, ...defaultKeymap, ...historyKeymap]),
    EditorView.updateListener.of(({ docChanged, state }) => docChanged && onEdit(state.doc.toString())),
    lintGutter(),
    linter(async ({ state: { doc } }) => marksFor(await check(doc.toString()), doc), { delay: 500 }),
  ];
}

/** Underlines the word at which the fault starts. */
function marksFor(fault: Fault | undefined, doc: Text): Diagnostic[] {
  if (!fault) return [];
  const line = doc.line(Math.min(fault.line ?? 1, doc.lines));
  const from = Math.min(line.from + (fault.column ?? 1) - 1, line.to);
  const [word] = /^(\w+|.?)/.exec(doc.sliceString(from, line.to)) as RegExpExecArray;
  return [{ from, to: from + word.length, severity: "error", message: fault.message }];
}
