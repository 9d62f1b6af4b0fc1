import { expect, test } from "vitest";
import { describeLayers } from "../../../src/io/layer-descriptions.ts";
import { colourTable } from "../../../src/io/pictures/colours.ts";
import { paintTubes } from "../../../src/io/pictures/tubes.ts";
import { openFrames } from "../../../src/io/stored-frames.ts";
import { vtkCollection } from "../../../src/io/vtk.ts";
import type { TubeLayer } from "../../../src/model/frame.ts";
import { vtkTexts } from "../../io/support.ts";
import { network } from "./support.ts";

const frame = network(
  {
    inlet: "closed",
    outlet: "closed",
    initial_pressure: "z / 100",
    vessels: {
      trunk: { to: "a", length: 4, radius: 0.3 },
      direct: { from: "a", to: "b", length: 2, radius: 0.1 },
      bypass: { from: "a", to: "b", length: 3, radius: 0.1 },
      left: { from: "b", length: 4, radius: 0.1 },
      right: { from: "b", length: 1, radius: 0.1 },
    },
  },
  {},
  { step: 1, end: 1 },
).frame();
const layer = frame.layers[0] as TubeLayer;
const box = frame.box as NonNullable<typeof frame.box>;

const piecesOf = (name: string) =>
  [...layer.parts.indices.keys()].filter((k) => layer.parts.names[layer.parts.indices[k]] === name);
const pointOf = (name: string, at: number, side = 0) => {
  const k = 4 * (piecesOf(name).at(at) as number) + 2 * side;
  return [...layer.segments.subarray(k, k + 2)];
};

test("a diagram joins vessels where they meet, at their distance from the inlet, and keeps the others apart", () => {
  for (const name of ["direct", "bypass"]) {
    expect(pointOf(name, 0)).toEqual(pointOf("trunk", -1, 1));
    expect(pointOf(name, -1, 1)).toEqual(pointOf("left", 0));
  }
  expect(pointOf("left", -1, 1)[0]).toBe(10);
  expect(Math.abs(pointOf("left", -1, 1)[1] - pointOf("right", -1, 1)[1])).toBeGreaterThan(0.5);
  expect(Math.abs(pointOf("direct", 20)[1] - pointOf("bypass", 30)[1])).toBeGreaterThan(0.3);

  for (const [k, at] of layer.segments.entries()) {
    expect(Math.abs((at - box.origin[k % 2]) / box.size[k % 2] - 0.5)).toBeLessThan(0.5);
  }
});

test("each piece has the values of its place", () => {
  const [pressure] = layer.quantities;
  for (const k of piecesOf("trunk"))
    expect(pressure.values[k]).toBeCloseTo(layer.parts.positions[k] / 100, 12);
});

test("the layer comes back from its VTK file", async () => {
  const file = "frames/network-000000.vtp";
  const files = {
    "result.json": JSON.stringify({ box, layers: describeLayers([layer]) }),
    "frames.pvd": vtkCollection([{ time: 0, file, name: "network" }]),
    [file]: vtkTexts(frame)[0].text,
  };
  const stored = await openFrames(async (path) => files[path as keyof typeof files]);
  expect((await stored.read(0)).layers).toEqual([layer]);
});

test("a tube is painted at its width, in its pieces' colours", () => {
  const view = {
    box,
    left: 1,
    top: pointOf("trunk", 0)[1] + 0.5,
    across: 1,
    down: 1,
    columns: 100,
    rows: 100,
  };
  const { data } = paintTubes(view, layer, (piece) => colourTable("viridis")[piece], 1);
  const column = Array.from({ length: 100 }, (_, row) => [
    ...data.subarray(400 * row + 208, 400 * row + 212),
  ]);

  expect(column.filter(([, , , alpha]) => alpha === 255)).toHaveLength(60);
  expect(column[50]).toEqual([...colourTable("viridis")[30], 255]);
});
