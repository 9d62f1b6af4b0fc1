import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { commandIn } from "./support.ts";

const PYTHON = process.env.INTIMA_VTK_PYTHON ?? "/usr/bin/python3";
const isAbsent = spawnSync(PYTHON, ["-c", "import vtkmodules"]).status !== 0;
const ABSENCE = `${PYTHON} has no VTK: install python3-vtk9, or set INTIMA_VTK_PYTHON to a Python that has it`;
if (isAbsent && process.env.CI === "true") throw new Error(ABSENCE);
if (isAbsent) process.stderr.write(`Skipping the tests of VTK's reader, as ${ABSENCE}.\n`);

const TIME = "time: { step: 1, end: 2 }";
const FIELD = (value) => `${TIME}\nfields: { u: { initial: ${value}, reaction: 1000 } }`;
const CHANNEL = `units: { length: mm, time: s, pressure: Pa }
flow:
  steady: true
  density: 1 g/mL
  viscosity: 1 Pa s
  lumen: y < 2
  boundaries: { xmin: { inlet: { mean: 1 } }, xmax: outlet }
domain: { size: [8, 2.5], grid: [8, 10], geometry: axisymmetric }
${TIME}`;

const SCENARIOS = {
  line: `domain: { origin: [-1], size: [4], grid: [5] }\n${FIELD("x")}`,
  plane: `domain: { origin: [-1, 2], size: [4, 3], grid: [5, 2] }\n${FIELD("x + 10 * y")}`,
  space: `domain: { origin: [-1, 2, 5], size: [4, 3, 1], grid: [5, 2, 3] }\n${FIELD("x + 10 * y + 100 * z")}`,
  graded: `domain: { size: [4, 3], grid: [5, { spacing: 0.6 + 0.4 * y }] }\n${FIELD("x + 10 * y")}`,
  masked: `domain: { size: [4, 3], grid: [4, 3], shape: x > y + 0.1 }\n${FIELD("x")}
regions: { fields: { where: x > 2 } }`,
  moving: `domain: { size: [1], grid: [4], moving: { xmax: 0.5 } }\n${TIME}\nfields: { u: { initial: 1 } }`,
  cells: `domain: { size: [90, 60, 30], grid: [3, 2, 1] }\n${TIME}
cells:
  a: { body: point }
  b: { body: point, radius: 4, variables: { µ: { initial: x + y + z } } }
place: [{ type: a, at: [[10, 20, 5]] }, { type: b, at: [[70, 50, 25], [40, 1, 2]] }]`,
  empty: `domain: { size: [9, 6], grid: [3, 2] }\n${TIME}\ncells: { a: { body: point } }`,
  potts: `domain: { origin: [100, 50], size: [40, 20], grid: [4, 2] }\n${TIME}
potts: { site: 2, step: 1, temperature: 5, energy: { size: 2 }, contact: { a: { a: 4, b: 4, medium: 4 }, b: { b: 4, medium: 4 } } }
cells: { a: { body: potts, radius: 4 }, b: { body: potts, radius: 5 } }
place: [{ type: a, at: [[110, 56]] }, { type: b, at: [[130, 62]] }]`,
  vessel: `${CHANNEL}
walls: { artery: { show: [3 * x] } }
layers: { intima: { thickness: 0.3, fields: { lipid: { initial: x } } } }`,
  solid: `domain: { size: [3, 2], grid: [6, 4] }\n${TIME}
solids:
  bar:
    material: { neo_hookean: { young: 10, poisson: 0 } }
    body: { x: [0, 2], y: [0, 1], elements: [[2], [2]] }
    boundaries:
      held: { side: xmin, displacement: [0, 0] }
      pulled: { side: xmax, displacement: [0.001 * t, free] }`,
  network: `units: { length: cm, time: s, pressure: mmHg }
time: { step: 0.001, end: 0.002 }
network:
  density: 1 g/mL
  viscosity: 4 cP
  modulus: 600 kPa
  thickness: 0.1
  cell_length: 1
  inlet: { flow: 0 }
  outlet: { windkessel: { R1: 0.5 mmHg s/mL, R2: 16 mmHg s/mL, C: 0.05 mL/mmHg } }
  vessels:
    aorta: { to: fork, length: 8, radius: [0.9, 0.5] }
    left: { from: fork, length: 4, radius: 0.4 }
    right: { from: fork, length: 4, radius: 0.3 }`,
  stages: `domain: { size: [2], grid: [2] }
fields: { u: { reaction: 1 } }
stages: { one: { ${TIME} }, two: { ${TIME}, domain: { grid: [4] } } }`,
};

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const centreOf = ({ corners }) => [0, 1, 2].map((axis) => mean(corners.map((corner) => corner[axis])));
const along = ({ cells }, axis) => cells.flatMap(({ corners }) => corners.map((corner) => corner[axis]));
const rangeOf = (file, axis) => [Math.min(...along(file, axis)), Math.max(...along(file, axis))];
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

describe.skipIf(isAbsent)("VTK's own reader finds", () => {
  let folder: string;
  let found: { folders: Record<string, object[]>; complaints: string };
  const fileOf = (name, stem, row) =>
    found.folders[name].find(({ file }) => file.includes(`/${stem}-00000${row}.`));
  const layerOf = (name, kind) =>
    JSON.parse(readFileSync(join(folder, name, "result.json"), "utf8")).layers.find(
      (own) => own.kind === kind,
    );

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "intima-"));
    for (const [name, text] of Object.entries(SCENARIOS)) {
      writeFileSync(join(folder, `${name}.yaml`), `format: 1\n${text}\n`);
      const { status, stderr } = await commandIn(folder)(
        `run @${name}.yaml --seed 1 --no-report --out @${name}`,
      );
      expect(status, stderr).toBe(0);
    }
    const script = join(import.meta.dirname, "read-vtk.py");
    const options = { cwd: folder, encoding: "utf8", maxBuffer: 1e8 } as const;
    found = JSON.parse(execFileSync(PYTHON, [script, ...Object.keys(SCENARIOS)], options));
  }, 120_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test("no fault in any file, and in each the time under which it is listed", () => {
    expect(found.complaints).toBe("");
    for (const file of Object.values(found.folders).flat()) expect(file.time).toBe(Number(file.timestep));
    expect(
      found.folders.stages.map(({ time, cells, onCells }) => [time, cells.length, onCells.u[0]]),
    ).toEqual([0, 1, 2, 2, 3, 4].map((time, row) => [time, row < 3 ? 2 : 4, expect.closeTo(time, 9)]));
  });

  test.each([
    ["line", 5, "vtkLine", [-1, 3]],
    ["plane", 10, "vtkPixel", [-1, 3]],
    ["space", 30, "vtkVoxel", [-1, 3]],
    ["graded", 15, "vtkPixel", [0, 4]],
  ])("a field's values at their places: %s", (name, count, type, range) => {
    const file = fileOf(name, "fields", 2);
    expect(file.cells.map((cell) => cell.type)).toEqual(Array(count).fill(type));
    expect(rangeOf(file, 0)).toEqual(near(range));
    expect(file.onCells.u).toEqual(
      near(file.cells.map(centreOf).map(([x, y, z]) => x + 10 * y + 100 * z + 2000)),
    );
  });

  test("where a masked field exists, and the outline of a region that is called as the fields' file is", () => {
    const { cells, onCells } = fileOf("masked", "fields", 0);
    expect(onCells["u.inside"]).toEqual(cells.map(centreOf).map(([x, y]) => Number(x > y + 0.1)));
    expect(rangeOf(fileOf("masked", layerOf("masked", "outline").file, 0), 0)).toEqual(near([2, 4]));
  });

  test("the extent of a grid that moves", () => {
    for (const t of [0, 1, 2])
      expect(rangeOf(fileOf("moving", "fields", t), 0)).toEqual(near([0, 1 + t / 2]));
  });

  test("cells with their properties, or none", () => {
    const { cells, onPoints } = fileOf("cells", "cells", 0);
    const { labels } = layerOf("cells", "cells").properties.find(({ name }) => name === "type");
    expect(cells.map((cell) => [cell.type, labels[onPoints.type[cell.ids[0]]], ...cell.corners[0]])).toEqual([
      ["vtkVertex", "a", 10, 20, 5],
      ["vtkVertex", "b", 70, 50, 25],
      ["vtkVertex", "b", 40, 1, 2],
    ]);
    expect([...onPoints.µ.slice(1), ...onPoints.radius.slice(1)]).toEqual(near([145, 43, 4, 4]));
    expect(fileOf("empty", "cells", 0).cells).toEqual([]);
  });

  test("a Potts cell's sites round its centre, with its type", () => {
    const [lattice, { cells, onPoints }] = [fileOf("potts", "potts", 2), fileOf("potts", "cells", 2)];
    expect([...rangeOf(lattice, 0), ...rangeOf(lattice, 1), cells.length]).toEqual([100, 140, 50, 70, 2]);
    for (const [k, id] of onPoints.id.entries()) {
      const sites = lattice.cells.filter((_, site) => lattice.onCells.id[site] === id).map(centreOf);
      expect([0, 1].map((axis) => mean(sites.map((site) => site[axis])))).toEqual(
        near(cells[k].corners[0].slice(0, 2)),
      );
    }
    expect(lattice.onCells.type).toEqual(
      lattice.onCells.id.map((id) => onPoints.type[onPoints.id.indexOf(id)] ?? -1),
    );
  });

  test("Poiseuille's flow in a pipe, and the line of its wall", () => {
    const { cells, onCells } = fileOf("vessel", "fields", 2);
    for (const [k, [, y]] of cells.map(centreOf).entries()) {
      expect(onCells["flow.inside"][k]).toBe(Number(y < 2));
      if (y < 2)
        expect(onCells.flow.slice(3 * k, 3 * k + 3)).toEqual(near([2 * (1 - (y * y) / 4), 0, 0], 1.3));
    }
    const walls = fileOf("vessel", "walls", 2);
    expect([...rangeOf(walls, 0), ...rangeOf(walls, 1)]).toEqual(near([0, 8, 2, 2], 5));
  });

  test("the values along a wall, and those of the layer behind it", () => {
    const wall = fileOf("vessel", "wall_values", 2);
    expect(wall.cells.map(({ ids }) => wall.onPoints["3 * x"][ids[0]])).toEqual(
      near(wall.cells.map((cell) => 3 * centreOf(cell)[0])),
    );
    const layer = fileOf("vessel", layerOf("vessel", "quads").file, 2);
    expect(new Set(layer.cells.map(({ type }) => type))).toEqual(new Set(["vtkQuad"]));
    expect(rangeOf(layer, 1)).toEqual(near([2, 2.3], 5));
    // The cells lie round the wall's nodes, so those at the ends are halves.
    expect(layer.onCells.lipid).toEqual(near(layer.cells.map((cell) => Math.round(centreOf(cell)[0]))));
  });

  test("a stretched solid's triangles, displaced in proportion and evenly stressed", () => {
    const mesh = fileOf("solid", "bar.mesh", 2);
    expect(rangeOf(mesh, 0)).toEqual(near([0, 2.002], 6));
    for (const { type, ids, corners } of mesh.cells) {
      expect(type).toBe("vtkTriangle");
      expect(ids.map((id) => mesh.onPoints.displacement[3 * id])).toEqual(
        near(
          corners.map(([x]) => x / 1001),
          7,
        ),
      );
    }
    // A strain of a thousandth, at a modulus of 10.
    for (const stress of mesh.onCells.von_mises) expect(stress).toBeCloseTo(0.01, 4);
    expect(rangeOf(fileOf("solid", "bar", 2), 0)).toEqual(near([0, 2.002], 6));
  });

  test("a network's vessels with their radii", () => {
    const { cells, onPoints } = fileOf("network", "network", 0);
    const { parts } = layerOf("network", "tubes");
    const radius = { aorta: (z) => 0.9 - 0.05 * z, left: () => 0.4, right: () => 0.3 };
    expect(new Set(onPoints.part).size).toBe(3);
    for (const { type, ids } of cells) {
      expect(type).toBe("vtkLine");
      for (const id of ids)
        expect(onPoints.radius[id]).toBeCloseTo(radius[parts[onPoints.part[id]]](onPoints.along[id]), 3);
    }
  });
});
