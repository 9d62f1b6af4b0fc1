import type { JSX } from "preact";
import { numberText, quantityText, unitText } from "../../src/io/pictures/wording.ts";
import type { Easel } from "../drawing/easel.ts";
import type { Lineage, Reading } from "../drawing/inspection.ts";
import type { Run } from "../runs/run.ts";
import { Button } from "./controls.tsx";

const MOST_RELATIVES = 12;

/** The selected cell or place, kept up to date as the run goes on. */
export function Inspector({ run, easel }: { run: Run; easel: Easel }): JSX.Element | null {
  const inspection = easel.selection.value && easel.painted.value?.inspection;
  if (!inspection) return null;
  const { cell, part, place, fields } = inspection;
  const select = (id?: number): void => {
    easel.selection.value = id === undefined ? undefined : { cell: id };
  };
  const { dimensions, labels } = run.frame.peek()?.box ?? {};
  const coordinates = place
    ?.slice(0, dimensions)
    .map((at, axis) =>
      labels ? `${labels[axis].name} = ${quantityText(at, labels[axis].unit)}` : numberText(at),
    );
  const unit = labels ? "" : unitText(run.stage.value.units.length);
  const where = part ? [`z = ${numberText(part.position)}`] : coordinates;
  return (
    <section class="inspector" aria-label="Inspector">
      <header>
        <h2>{cell ? `Cell ${cell.id}` : (part?.name ?? "Fields")}</h2>
        <Button kind="bare" icon="close" label="Close the inspector" onClick={select} />
      </header>
      <p>{where ? `at ${where.join(", ")} ${unit}` : "is not in the world at this time"}</p>
      <Readings readings={cell ? cell.properties : fields} />
      {cell?.lineage && <Family lineage={cell.lineage} select={select} />}
      {cell && fields.length > 0 && (
        <>
          <h3>Fields at its centre</h3>
          <Readings readings={fields} />
        </>
      )}
    </section>
  );
}

function Readings({ readings }: { readings: readonly Reading[] }): JSX.Element {
  return (
    <dl class="readings">
      {readings.map(({ name, unit, value }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{typeof value === "number" ? quantityText(value, unit) : value}</dd>
        </div>
      ))}
    </dl>
  );
}

function Family({ lineage, select }: { lineage: Lineage; select(id: number): void }): JSX.Element {
  const links = (ids: readonly number[]): JSX.Element | string =>
    ids.length === 0 ? (
      "none"
    ) : (
      <>
        {ids.slice(0, MOST_RELATIVES).map((id) => (
          <button key={id} type="button" aria-label={`Cell ${id}`} onClick={() => select(id)}>
            {id}
          </button>
        ))}
        {ids.length > MOST_RELATIVES && "…"}
      </>
    );
  const rows = {
    generation: lineage.generation,
    founder: links([lineage.founder]),
    ancestors: links(lineage.ancestors),
    daughters: links(lineage.daughters),
    "cells in clone": lineage.cloneSize,
  };
  return (
    <>
      <h3>Lineage</h3>
      <dl class="readings">
        {Object.entries(rows).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}
