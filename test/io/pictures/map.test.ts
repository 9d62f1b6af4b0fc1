import { decode } from "fast-png";
import { expect, test } from "vitest";
import { Colouring } from "../../../src/io/pictures/colouring.ts";
import { checkLook } from "../../../src/io/pictures/look.ts";
import { drawMap } from "../../../src/io/pictures/map.ts";

const numbers = (...values) => Float64Array.from(values);
const square = { dimensions: 2, origin: [0, 0, 0], size: [100, 100, 1], periodic: [false, false, false] };
const field = (shape, values, inside?) => ({
  kind: "field",
  name: "c",
  unit: "",
  shape,
  values: numbers(...values),
  inside,
});

/** Each cell is x, y, z, radius. The first is red and the rest are blue. */
function cells(...list) {
  const column = (k) => numbers(...list.map((cell) => cell[k]));
  const properties = [
    { name: "id", unit: "", values: column(0).map((_, k) => k + 1) },
    {
      name: "state",
      unit: "",
      values: column(0).map((_, k) => Math.min(k, 1)),
      labels: ["a", "b", "unseen"],
    },
    { name: "radius", unit: "", values: column(3) },
  ];
  const colours = { a: "#ff0000", b: "#0000ff" };
  return {
    kind: "cells",
    name: "cells",
    count: list.length,
    centres: [0, 1, 2].map(column),
    properties,
    colours,
  };
}

/** For each frame, what its raster holds at a column and row. */
function draw(layerSets, box = square, look = {}) {
  const frames = layerSets.map((layers) => ({ time: 0, box, layers }));
  const colouring = new Colouring(look);
  for (const frame of frames) colouring.take(frame);
  return frames.map((frame) => {
    const { body } = drawMap(frame, box, colouring, { width: 100, height: 100, resolution: 1 });
    const { data, channels, width } = decode(Buffer.from(/base64,([^"]+)/.exec(String(body))![1], "base64"));
    return (column, row) => [...data.slice(channels * (row * width + column)).slice(0, channels)];
  });
}

test("y goes up, frames share a scale, and a masked voxel takes no colour and gives none", () => {
  const [first, second] = draw([
    [field([2, 2, 1], [0, 1, 2, 99], Uint8Array.of(1, 1, 1, 0))],
    [field([2, 2, 1], [4, 4, 4, 2])],
  ]);
  expect([first(0, 99), first(99, 99), first(0, 0), first(45, 0), first(99, 0)].flat()).toEqual([
    0, 64, 128, 128, 255,
  ]);
  expect(second(99, 0)).toEqual([128]);
});

test("a disc has its cell's colour and area, and a soft edge", () => {
  const [at] = draw([[cells([30.3, 70, 0, 12])]]);
  expect(at(30, 30)).toEqual([255, 0, 0, 255]);
  const cover = Array.from({ length: 2500 }, (_, k) => at(k % 50, Math.floor(k / 50))[3] / 255);
  expect(cover.reduce((sum, share) => sum + share) / (Math.PI * 144)).toBeCloseTo(1, 2);
  expect(cover.filter((share) => share > 0 && share < 1).length).toBeGreaterThan(50);
});

test("three dimensions show as the middle slice", () => {
  const cube = { ...square, dimensions: 3, size: [100, 100, 100] };
  const [cut, shaded] = draw(
    [[cells([50, 50, 58, 10], [20, 20, 90, 10])], [field([1, 1, 3], [0, 1, 4])]],
    cube,
  );
  expect([cut(54, 50)[3], cut(57, 50)[3], cut(20, 80)[3]]).toEqual([255, 0, 0]);
  expect(shaded(50, 50)).toEqual([64]);
});

test("lattice cells fill their sites and have outlines, and a region magnifies", () => {
  const lattice = { kind: "lattice", name: "potts", shape: [4, 1, 1], owners: Int32Array.of(1, 2, 0, 0) };
  const layers = [cells([12, 50, 0, 40], [37, 50, 0, 40]), lattice];
  const [at] = draw([layers]);
  expect([at(5, 5), at(40, 5), at(60, 50)]).toEqual([
    [255, 0, 0, 255],
    [0, 0, 255, 255],
    [0, 0, 0, 0],
  ]);
  expect(at(24, 5)[0]).toBeLessThan(200);
  expect(draw([layers], square, { region: [0, 50, 0, 50] })[0](40, 5)).toEqual([255, 0, 0, 255]);
});

test("the legend has the labels that occur in any frame", () => {
  const frames = [cells([1, 1, 0, 1], [2, 2, 0, 1]), cells()].map((layer) => ({
    time: 0,
    box: square,
    layers: [layer],
  }));
  const colouring = new Colouring({});
  for (const frame of frames) colouring.take(frame);
  expect(
    colouring.keys(frames[1]).swatches.map(({ body }) => /(\w+)<\/text>/.exec(String(body))![1]),
  ).toEqual(["a", "b"]);
});

test.each([
  [{ field: "d" }, /--field: .*"d"/],
  [{ colourBy: "state" }, /no cells/],
  [{ map: "jet" }, /--map: .*"jet"/],
  [{ map: "magma", field: "none" }, /no field is drawn/],
  [{ region: [0, 50, 20, 120] }, /y must rise within/],
])("%j is refused", (look, message) => {
  expect(() => checkLook(look, [{ time: 0, box: square, layers: [field([1, 1, 1], [0])] }])).toThrow(message);
});

test("a graded grid is drawn at its true positions", () => {
  const graded = { ...square, grading: [[0, 10, 100], [0, 80, 100], null] };
  const [at] = draw([[field([2, 2, 1], [0, 1, 2, 4])]], graded);
  // The centres are at x = 5 and 55, and y = 40 and 90.
  expect([at(4, 60), at(55, 60), at(4, 9), at(55, 9)].flat()).toEqual([0, 64, 128, 254]);
  expect(at(30, 99)[0]).toBeCloseTo(32.6, -0.3);
});

test("a thin strip is stretched by a round factor and says so, unless it has cells", () => {
  const strip = { ...square, size: [12000, 400, 1] };
  const drawn = (...layers) => {
    const [frame, colouring] = [{ time: 0, box: strip, layers }, new Colouring({})];
    colouring.take(frame);
    return drawMap(frame, strip, colouring, { width: 600, height: 600, resolution: 1, lengthUnit: "um" });
  };
  const ground = field([2, 1, 1], [0, 1]);
  const stretched = String(drawn(ground).body);
  const [, width, height] = /<svg width="(\d+)" height="(\d+)"/.exec(stretched)!;
  expect(stretched).toContain("y (µm); y stretched 10×");
  expect(Number(width) / Number(height)).toBeCloseTo(3, 1);
  expect(drawn(ground, cells([50, 50, 0, 10]))).toMatchObject({ width: 600, height: 20 });
});
