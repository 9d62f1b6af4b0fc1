import library, { type LibraryScenario } from "virtual:library";
import type { JSX } from "preact";
import { Brand } from "./controls.tsx";

const THUMBNAILS = import.meta.glob<string>("../thumbnails/*.webp", { eager: true, import: "default" });

/** The models that the engine is for come first, and the tests of its methods last. */
const RANKS: Readonly<Record<string, number>> = { vascular: -2, tumour: -1, fields: 1, flow: 1 };
const SCENARIOS = library.toSorted((a, b) => (RANKS[a.subject] ?? 0) - (RANKS[b.subject] ?? 0));

export function Gallery({ problem }: { problem?: string }): JSX.Element {
  return (
    <main class="gallery">
      <header>
        <Brand />
        <h1>Cells, chemistry and blood flow, live</h1>
        <p class="lead">
          Choose a model. It runs here in your browser: move a slider, click a cell, or rewrite its rules.
        </p>
        {problem && (
          <p class="fault" role="alert">
            Nothing to open: {problem}
          </p>
        )}
      </header>
      <div class="cards">
        {SCENARIOS.map((scenario) => (
          <Card key={scenario.name} {...scenario} />
        ))}
      </div>
    </main>
  );
}

function Card({ name, subject, summary }: LibraryScenario): JSX.Element {
  const thumbnail = THUMBNAILS[`../thumbnails/${name}.webp`];
  return (
    <a class="card" href={`#scenario=${encodeURIComponent(name)}`}>
      <img class={thumbnail ? "" : "blank"} src={thumbnail ?? "icon.svg"} alt="" loading="lazy" />
      <small>{subject}</small>
      <h2>{name}</h2>
      <p>{summary}</p>
    </a>
  );
}
