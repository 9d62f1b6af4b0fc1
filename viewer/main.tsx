import library from "virtual:library";
import { type JSX, render } from "preact";
import { unknownName } from "../src/core/errors.ts";
import { OPENING_FILE, type Opening, type Setup } from "../src/io/opening.ts";
import { unpackSetup } from "./link.ts";
import { LiveRun } from "./runs/live-run.ts";
import { Replay } from "./runs/replay.ts";
import type { Run } from "./runs/run.ts";
import { Gallery } from "./ui/gallery.tsx";
import { Workbench } from "./ui/workbench.tsx";
import "./styles/index.css";

const page = document.getElementById("page") as HTMLElement;
const opening: Opening = await fetch(OPENING_FILE)
  .then((response) => response.json())
  .catch(() => ({}));
let run: Run | undefined;

/** The fragment is `gallery`, `scenario=NAME` or `shared=...`. Without one the page shows its opening. */
function pageFor(fragment: URLSearchParams): JSX.Element {
  const [name, shared] = [fragment.get("scenario"), fragment.get("shared")];
  if (shared !== null)
    return live(unpackSetup(shared), "this link is damaged or cut short, or holds too much");
  if (name !== null) {
    const scenario = library.find((entry) => entry.name === name);
    const names = library.map((entry) => entry.name);
    return live(
      scenario && { name, text: scenario.text, overrides: {} },
      unknownName("scenario", name, names),
    );
  }
  if (fragment.has("gallery")) return <Gallery />;
  if (!opening.replay) return live(opening.setup);
  run = new Replay();
  return <Workbench run={run} />;
}

function live(setup: Setup | undefined, otherwise?: string): JSX.Element {
  if (!setup) return <Gallery problem={otherwise} />;
  run = new LiveRun(setup);
  return <Workbench run={run} />;
}

function show(): void {
  run?.close();
  run = undefined;
  render(null, page);
  document.title = "Intima";
  render(pageFor(new URLSearchParams(location.hash.slice(1))), page);
  scrollTo(0, 0);
}

addEventListener("hashchange", show);
show();
