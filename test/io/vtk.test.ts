import { expect, test } from "vitest";
import { vtkCollection } from "../../src/io/vtk.ts";
import { vtkTexts } from "./support.ts";

const box = { dimensions: 2, origin: [5, 0, 0], size: [30, 40, 1], periodic: [false, false, false] };
const partsOf = (...layers) => vtkTexts({ time: 0, box, layers });

function arrayIn(text: string, name: string) {
  const [, type, data] = new RegExp(`type="(\\w+)" Name="${name}".*\n(.*)`).exec(text)!;
  const { buffer } = Uint8Array.from(Buffer.from(data, "base64"));
  expect(new DataView(buffer).getUint32(0, true)).toBe(buffer.byteLength - 4);
  return [...new globalThis[`${type}Array`](buffer.slice(4))];
}

test("fields and vectors on one grid share an image, and a lattice has its own", () => {
  const values = Float64Array.from({ length: 6000 }, (_, k) => k / 7);
  const shape = [60, 100, 1];
  const [fields, lattice] = partsOf(
    { kind: "field", name: "oxygen", shape, values },
    { kind: "lattice", name: "lattice", shape: [2, 1, 1], owners: Int32Array.of(0, 9) },
    { kind: "vectors", name: "flow", shape, components: [values, values.map((v) => -v)] },
  );
  expect(fields.text).toContain('WholeExtent="0 60 0 100 0 0" Origin="5 0 0" Spacing="0.5 0.4 1"');
  expect(arrayIn(fields.text, "oxygen")).toEqual([...values]);
  expect(arrayIn(fields.text, "flow").slice(3, 6)).toEqual([1 / 7, -1 / 7, 0]);
  expect(arrayIn(lattice.text, "id")).toEqual([0, 9]);
});

test("cells are vertices and outlines are lines", () => {
  const centres = [Float64Array.of(1, 2), Float64Array.of(3, 4), Float64Array.of(0, 0)];
  const [cells, walls] = partsOf(
    { kind: "cells", name: "cells", count: 2, centres, properties: [{ name: "radius", values: centres[1] }] },
    { kind: "outline", name: "walls", segments: Float64Array.of(0, 1, 2, 3, 4, 5, 6, 7) },
  );
  expect(arrayIn(cells.text, "position")).toEqual([1, 3, 0, 2, 4, 0]);
  expect(arrayIn(cells.text, "radius")).toEqual([3, 4]);
  expect(arrayIn(cells.text, "offsets")).toEqual([1, 2]);
  expect(walls.text).toContain('NumberOfPoints="4" NumberOfVerts="0" NumberOfLines="2"');
  expect(arrayIn(walls.text, "position").slice(3, 6)).toEqual([2, 3, 0]);
  expect(arrayIn(walls.text, "offsets")).toEqual([2, 4]);
});

test("names stay text", () => {
  expect(vtkCollection([{ time: 0.5, file: "a.vti", name: '"<&' }])).toContain('name="&#34;&#60;&#38;"');
});
