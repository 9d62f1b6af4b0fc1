import { expect, test } from "vitest";
import { describeLayers } from "../../src/io/layer-descriptions.ts";
import { openFrames } from "../../src/io/stored-frames.ts";
import { vtkCollection } from "../../src/io/vtk.ts";
import { stretchedBox } from "../../src/numerics/stretched-line.ts";
import { vtkTexts } from "./support.ts";

const box = { dimensions: 2, origin: [5, 0, 0], size: [30, 40, 1], periodic: [true, false, false] };
const numbers = (count, scale = 1) => Float64Array.from({ length: count }, (_, k) => (scale * k) / 7);

function frameAt(time, count) {
  const shape = [3, 2, 1];
  const inside = Uint8Array.of(1, 1, 0, 1, 0, 1);
  const centres = [numbers(count), numbers(count, 2), numbers(count, 3)];
  const properties = [
    { name: "state", unit: "", values: new Float64Array(count), labels: ["live"] },
    { name: "position", unit: "um", values: numbers(count, time) },
  ];
  const layers = [
    { kind: "cells", name: "cells", count, centres, properties, colours: { live: "#112233" } },
    { kind: "field", name: "id", unit: "mM", shape, values: numbers(6, time), inside },
    { kind: "lattice", name: "the lattice", shape: [2, 1, 1], owners: Int32Array.of(0, 9) },
    { kind: "vectors", name: "flow", unit: "um/s", shape, components: [numbers(6), numbers(6, -1)] },
    { kind: "field", name: '<"&>', unit: "", shape: [1, 2, 1], values: Float64Array.of(Number.NaN, -0) },
    { kind: "outline", name: "walls", segments: numbers(8) },
  ];
  return { time, box, layers };
}

function folderOf(frames) {
  const files = { "result.json": JSON.stringify({ box, layers: describeLayers(frames[0].layers) }) };
  const entries = frames.flatMap((frame, row) =>
    vtkTexts(frame).map(({ name, extension, text }) => {
      const file = `frames/${name}-${row}.${extension}`;
      files[file] = text;
      return { time: frame.time, file, name };
    }),
  );
  return { ...files, "frames.pvd": vtkCollection(entries) };
}

const open = (files) => openFrames(async (path) => files[path]);

test("every kind of layer comes back as it was written", async () => {
  const frames = [frameAt(0, 0), frameAt(0.1, 5)];
  const stored = await open(folderOf(frames));
  expect(stored.times).toEqual([0, 0.1]);
  expect([await stored.read(0), await stored.read(1)]).toEqual(frames);
});

test("a run without frames has no times", async () => {
  const layers = describeLayers(frameAt(0, 1).layers);
  expect(
    (await open({ "result.json": JSON.stringify({ box, layers, recording: { frameInterval: 0 } }) })).times,
  ).toEqual([]);
});

test("a damaged file is named, and none is read from outside the frames", async () => {
  const files = folderOf([frameAt(0, 5)]);
  const cut = { ...files, "frames/cells-0.vtp": files["frames/cells-0.vtp"].slice(0, 400) };
  await expect((await open(cut)).read(0)).rejects.toThrow("frames/cells-0.vtp is damaged");
  const stray = { ...files, "frames.pvd": vtkCollection([{ time: 0, file: "../a.vti", name: "a" }]) };
  await expect(open(stray)).rejects.toThrow("not a file under frames/");
});

test("a graded grid is written with its edges, and comes back", async () => {
  const graded = { ...box, grading: [[5, 6, 10, 35], null, null] };
  const frame = { time: 0, box: graded, layers: [frameAt(1, 0).layers[1]] };
  const files = folderOf([frame]);
  const edgesOf = (name) => {
    const [, text] = new RegExp(`<Coordinates>.*Name="${name}"[^>]*>\\s*(\\S+)`, "s").exec(
      files["frames/fields-0.vtr"],
    )!;
    return [...new Float64Array(Uint8Array.from(Buffer.from(text, "base64")).buffer.slice(4))];
  };
  expect(["x", "y", "z"].map(edgesOf)).toEqual([[5, 6, 10, 35], [0, 20, 40], [0]]);
  expect((await (await open(files)).read(0)).layers).toEqual(frame.layers);
});

test.each([undefined, [0, 0.5, 1, 4]])(
  "each frame of a line that moves keeps its extent; edges %j",
  async (edges) => {
    const line = { dimensions: 1, origin: [0, 0, 0], size: [4, 1, 1], periodic: [false, false, false] };
    const atRest = { ...line, ...(edges && { grading: [edges, null, null] }) };
    const layers = [{ kind: "field", name: "u", unit: "", shape: [3, 1, 1], values: numbers(3) }];
    const frames = [3, 12].map((length, time) => ({
      time,
      box: { ...stretchedBox(atRest, 1 - time, length), isMoving: true },
      layers,
    }));
    const manifest = JSON.stringify({ box: frames[1].box, layers: describeLayers(layers) });
    const stored = await open({ ...folderOf(frames), "result.json": manifest });

    expect([await stored.read(0), await stored.read(1)]).toEqual(frames);
  },
);
