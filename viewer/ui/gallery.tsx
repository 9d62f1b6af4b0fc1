import library, { type LibraryScenario } from "virtual:library";
import type { JSX } from "preact";
import { Brand } from "./controls.tsx";

const THUMBNAILS = import.meta.glob<string>("../thumbnails/*.webp", { eager: true, import: "default" });

/** Subjects that test the numerical methods follow those that are biology. */
const LAST = ["fields", "flow"];

export function Gallery({ problem }: { problem?: string }): JSX.Element {
  const subjects = [...new Set(library.map(({ subject }) => subject))];
  subjects.sort((a, b) => LAST.indexOf(a) - LAST.indexOf(b));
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
      {subjects.map((subject) => (
        <section key={subject}>
          <h2>{subject}</h2>
          <div class="cards">
            {library
              .filter((scenario) => scenario.subject === subject)
              .map((scenario) => (
                <Card key={scenario.name} {...scenario} />
              ))}
          </div>
        </section>
      ))}
    </main>
  );
}

function Card({ name, summary }: LibraryScenario): JSX.Element {
  const thumbnail = THUMBNAILS[`../thumbnails/${name}.webp`];
  return (
    <a class="card" href={`#scenario=${encodeURIComponent(name)}`}>
      <img class={thumbnail ? "" : "blank"} src={thumbnail ?? "icon.svg"} alt="" loading="lazy" />
      <h3>{name}</h3>
      <p>{summary}</p>
    </a>
  );
}
