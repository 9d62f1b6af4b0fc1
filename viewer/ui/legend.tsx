import type { ReadonlySignal, Signal } from "@preact/signals";
import type { JSX } from "preact";
import { type ColourScale, colourTable, type MapName } from "../../src/io/pictures/colours.ts";
import { captionText, numberText } from "../../src/io/pictures/wording.ts";
import type { Keys, LabelKey, ScaleKey } from "../drawing/colouring.ts";
import type { Look } from "../drawing/look.ts";

export function Legend({ keys, look }: { keys: ReadonlySignal<Keys>; look: Signal<Look> }): JSX.Element {
  const { field, cells } = keys.value;
  return (
    <div class="legend">
      {field && <ColourBar {...field} />}
      {cells && ("scale" in cells ? <ColourBar {...cells} /> : <Labels labels={cells.labels} look={look} />)}
    </div>
  );
}

export function gradientStops(map: MapName): string[] {
  return colourTable(map)
    .filter((_, step) => step % 17 === 0)
    .map((colour) => `rgb(${colour})`);
}

export function endTexts({ low, high }: ColourScale): string[] {
  return [low, high].map((end) => numberText(end, 12));
}

function ColourBar({ name, unit, scale }: ScaleKey): JSX.Element {
  const [low, high] = endTexts(scale);
  return (
    <figure class="colour-bar">
      <figcaption>
        {captionText(name, unit)}
        {scale.log && ", logarithmic"}
      </figcaption>
      <div style={{ background: `linear-gradient(to right, ${gradientStops(scale.map)})` }} />
      <span>{low}</span>
      <span>{high}</span>
    </figure>
  );
}

/** Picking a label makes its cells stand out, so that no one has to tell them by colour. */
function Labels({ labels, look }: Pick<LabelKey, "labels"> & { look: Signal<Look> }): JSX.Element {
  const { spotlight } = look.value;
  const pick = (label: string): void => {
    look.value = { ...look.value, spotlight: label === spotlight ? undefined : label };
  };
  return (
    <div class="labels">
      {labels.map(({ label, colour, count }) => (
        <button
          key={label}
          type="button"
          title="Make these cells stand out"
          aria-pressed={label === spotlight}
          onClick={() => pick(label)}
        >
          <i style={{ background: colour }} />
          {label} <span>{count}</span>
        </button>
      ))}
    </div>
  );
}
