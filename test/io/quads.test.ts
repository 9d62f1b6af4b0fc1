import { expect, test } from "vitest";
import { describeLayers } from "../../src/io/layer-descriptions.ts";
import { paintQuads, quadAt } from "../../src/io/pictures/quads.ts";
import { openFrames } from "../../src/io/stored-frames.ts";
import { vtkCollection } from "../../src/io/vtk.ts";
import { vtkTexts } from "./support.ts";

const box = { dimensions: 2, origin: [0, 0, 0], size: [4, 4, 1], periodic: [false, false, false] };
const layer = {
  kind: "quads",
  name: "intima",
  isBody: true,
  corners: Float64Array.of(0, 0, 2, 0, 2, 1, 0, 1, 2, 0, 4, 2, 4, 3, 2, 1),
  quantities: [{ name: "c", unit: "nM", values: Float64Array.of(5, 7) }],
};

test("a point lies in the quad that holds it, on a slant too", () => {
  expect([quadAt(layer, 1, 0.5), quadAt(layer, 3, 1.5), quadAt(layer, 3, 0.5)]).toEqual([0, 1, undefined]);
});

test("quads are painted over the pixels whose centres they hold", () => {
  const view = { box, left: 0, top: 4, across: 4, down: 4, columns: 40, rows: 80 };
  const { data } = paintQuads(view, layer, (quad) => [quad + 1, 0, 0]);
  const count = (red) => data.filter((value, k) => k % 4 === 0 && value === red).length;
  expect([count(1), count(2)]).toEqual([400, 400]);
});

test("quads are read back from their VTK file", async () => {
  const [{ text }] = vtkTexts({ time: 0, box, layers: [layer] });
  const file = "frames/intima-0000.vtp";
  const files = {
    [file]: text,
    "frames.pvd": vtkCollection([{ time: 0, file, name: "intima" }]),
    "result.json": JSON.stringify({ box, layers: describeLayers([layer]) }),
  };
  const frames = await openFrames(async (path) => files[path]);
  expect((await frames.read(0)).layers).toEqual([layer]);
});
