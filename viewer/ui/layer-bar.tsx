import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { MAP_NAMES } from "../../src/io/pictures/colours.ts";
import { layersOf } from "../../src/io/pictures/layers.ts";
import { scaleChoice } from "../../src/io/pictures/look.ts";
import { fieldNames } from "../../src/io/pictures/tubes.ts";
import { axisLabel, quantityText } from "../../src/io/pictures/wording.ts";
import type { Frame, FrameBox } from "../../src/model/frame.ts";
import { AXES } from "../../src/numerics/grid.ts";
import { FITTED } from "../drawing/camera.ts";
import type { Easel } from "../drawing/easel.ts";
import { chosenField, chosenProperty, type Look, shownCells } from "../drawing/look.ts";
import type { Run } from "../runs/run.ts";
import { Choice, Menu, Toggle } from "./controls.tsx";

interface Props {
  run: Run;
  easel: Easel;
}

/** The choice of what to draw, made from the layers that the frame has. */
export function LayerBar({ run, easel }: Props): JSX.Element {
  // Each stage has the same layers throughout, so the bar is not drawn again for each frame.
  const frame = useComputed(() => run.description.value && run.stage.value && run.frame.peek())
    .value as Frame;
  const look = easel.look.value;
  const meanings = new Map(layersOf(frame, "field").map(({ name, about }) => [name, about]));
  const fields = fieldNames(frame).map(
    (name) => [name, meanings.get(name) ? `${name}: ${meanings.get(name)}` : name] as const,
  );
  const field = chosenField(frame, look);
  const [cells] = layersOf(frame, "cells");
  const isLine = frame.box?.dimensions === 1;
  const shown = (name: string, on: boolean): Pick<Look, "hidden"> => ({
    hidden: [...look.hidden.filter((other) => other !== name), ...(on ? [] : [name])],
  });
  const lines = isLine ? [] : frame.layers.filter(({ kind }) => kind === "vectors" || kind === "outline");
  return (
    <div class="layer-bar">
      {fields.length > 0 && (
        <Choice
          label="Field"
          value={field}
          options={[...fields, ["", "none"]]}
          onChange={(field) => easel.change({ field })}
        />
      )}
      {cells && (
        <Choice
          label="Cells by"
          value={(shownCells(frame, look) && chosenProperty(frame, cells, look)?.name) ?? ""}
          options={[...cells.properties.map(({ name }) => [name, name] as const), ["", "hidden"]]}
          onChange={(colourBy) => easel.change({ colourBy, ...shown(cells.name, colourBy !== "") })}
        />
      )}
      {lines.map(({ kind, name }) => (
        <Toggle
          key={name}
          label={kind === "vectors" ? `${name} lines` : name}
          on={!look.hidden.includes(name)}
          onChange={(on) => easel.change(shown(name, on))}
        />
      ))}
      {frame.box?.dimensions === 3 && <Slice run={run} easel={easel} />}
      <Menu label="Display" icon="options">
        <Choice
          label="Colour map"
          value={look.map}
          options={[[undefined, "automatic"], ...MAP_NAMES.map((name) => [name, name] as const)]}
          onChange={(map) => easel.change({ map })}
        />
        <Choice<Look["range"]>
          label="Scale to"
          value={look.range}
          options={[
            ["run", "all frames seen"],
            ["frame", "this frame"],
          ]}
          onChange={(range) => easel.change({ range })}
        />
        {field !== "" && (
          <Toggle
            label="Logarithmic scale"
            on={scaleChoice(frame, field, look).log ?? false}
            onChange={(log) => easel.change({ log })}
          />
        )}
        <Toggle
          label="Smooth between voxels"
          on={look.smooth}
          onChange={(smooth) => easel.change({ smooth })}
        />
      </Menu>
    </div>
  );
}

function Slice({ run, easel }: Props): JSX.Element {
  const { normal, depth } = easel.look.value;
  const box = run.frame.peek()?.box as FrameBox;
  const labels = AXES.map((_, axis) => axisLabel(box, axis, run.stage.value.units.length));
  const level = quantityText(easel.plane?.level ?? 0, labels[normal].unit);
  const turn = (axis: number): void => {
    easel.change({ normal: axis });
    easel.camera.value = FITTED;
  };
  return (
    <div class="slice">
      <Choice
        label="Slice at"
        value={normal}
        options={labels.map(({ name }, axis) => [axis, name])}
        onChange={turn}
      />
      <input
        type="range"
        aria-label="Slice position"
        aria-valuetext={level}
        max="1"
        step="0.01"
        value={depth}
        onInput={({ currentTarget }) => easel.change({ depth: currentTarget.valueAsNumber })}
      />
      <span>{level}</span>
    </div>
  );
}
