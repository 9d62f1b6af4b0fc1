import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeCheckpoint, encodeCheckpoint } from "../../../src/model/checkpoint.ts";
import { Simulation } from "../../../src/model/simulation.ts";
import { CONTACTS } from "../../../systems/contacts/contacts.ts";
import { linksOf, piecesOf } from "../../../systems/potts/cleavage.ts";
import { NEIGHBOUR_COUNTS } from "../../../systems/potts/neighbourhood.ts";
import { Lengths } from "../../../systems/potts/shape/lengths.ts";
import { Perimeters } from "../../../systems/potts/shape/perimeters.ts";
import { lattice, picture } from "./support.ts";

const WITH_ENERGY = {
  perimeter: { target: 30, strength: "0.1 * v" },
  length: { target: 5, strength: 1 },
  persistence: { strength: 20, memory: 3 },
  per_site: "v * c + 0.1 * x",
  per_cell: "v * perimeter / sites + length",
};
const BIASES = { act: { strength: 20, max: 5 }, chemotaxis: { c: 5 } };

/** Small crowded lattices of any kind, with some of these terms, on which cells divide and go. */
function worlds(terms: object, always: object = {}) {
  return fc
    .constantFrom(1, 2, 2, 2, 3)
    .chain((dimensions) =>
      fc.record({
        size: fc.array(fc.integer({ min: 0, max: 3 }), { minLength: dimensions, maxLength: dimensions }),
        periodic: fc.subarray(["x", "y", "z"].slice(0, dimensions)),
        copy: fc.constantFrom(...NEIGHBOUR_COUNTS[dimensions]),
        contact: fc.constantFrom(...NEIGHBOUR_COUNTS[dimensions]),
        keys: fc.subarray(Object.keys(terms)),
        byCell: fc.boolean(),
        pushed: fc.boolean(),
        seed: fc.nat(),
      }),
    )
    .map(({ size: extra, periodic, copy, contact, keys, byCell, pushed, seed }) => {
      const size = extra.map((more) => [0, 90, 16, 8][extra.length] + more);
      const energy = { ...Object.fromEntries(keys.map((key) => [key, terms[key]])), ...always };
      const cell = { body: "potts", volume: 9, variables: { v: { initial: "uniform(1, 2)" } } };
      const life = [
        { rate: 0.05, divide: { axis: "long" }, set: { volume: 9 } },
        { rate: 0.03, remove: true },
      ];
      const scenario = {
        domain: { size, periodic, grid: size.map(() => 4) },
        time: { step: 2, end: 12 },
        fields: { c: { initial: "1 + sin(x)", method: "explicit" } },
        potts: {
          site: 1,
          step: 1,
          temperature: 12,
          neighbours: { copy, contact },
          energy: {
            size: "v",
            ...energy,
            ...(pushed && { force: size.map((_, axis) => `${20 - 15 * axis} * v`) }),
          },
          walls: { post: { region: "x < 1 and y < 4" } },
          contact: {
            a: { a: byCell ? "v * other(v)" : 2, b: byCell ? "v + c" : 3, medium: 1.5, post: 0.5 },
            b: { b: "1 + t / 10", medium: 0.7, post: 2 },
            post: { medium: 1 },
          },
        },
        cells: { a: { ...cell, transitions: life }, b: cell },
        place: [{ type: { a: 1, b: 1 }, count: 4, region: "x > 2" }],
      };
      return { scenario, seed };
    });
}

/** All copies that a sweep could try, as site and source. */
function possibleCopies({ lattice: { owners, home }, lattice: sites, walls, copyNeighbours }) {
  const copies: number[][] = [];
  sites.forEachSite((site) => {
    for (const offset of copyNeighbours) {
      const pair = [owners[site], owners[site + offset]];
      if (pair[0] !== pair[1] && !pair.some((owner) => walls.has(owner)))
        copies.push([site, home[site + offset]]);
    }
  });
  return copies;
}

test("each change of energy, in the kernel and in plain code, is the difference of two full evaluations", () => {
  fc.assert(
    fc.property(worlds(WITH_ENERGY), ({ scenario, seed }) => {
      const { simulation, potts } = lattice(scenario, seed);
      simulation.run();
      potts.prepare();
      const { owners, cells } = potts.lattice;
      const total = () => potts.terms.reduce((sum, term) => sum + (term.total?.() ?? 0), 0);
      const copies = possibleCopies(potts);
      for (let k = 0; k < 12; k++) {
        const [site, source] = copies[(seed + 7919 * k) % copies.length];
        const copy = [site, source, owners[source], owners[site]] as const;
        if (owners[site] === owners[source] || cells.sites[owners[site]] === 1) continue;
        const plain = potts.terms.reduce((sum, term) => sum + (term.change?.(...copy) ?? 0), 0);
        const [compiled, before] = [potts.kernel.exports.change(...copy), total()];
        potts.give(site, owners[source], source);
        potts.kernel.exports.repriceAll(potts.cells.entities.extent);
        expect(plain).toBeCloseTo(total() - before, 5);
        expect(compiled).toBeCloseTo(plain, 9);
      }
    }),
    { numRuns: 40 },
  );
});

test("stored sizes, perimeters, lengths, centroids, contacts and unlike pairs equal a recount", () => {
  const tracked = { perimeter: WITH_ENERGY.perimeter, length: WITH_ENERGY.length };
  fc.assert(
    fc.property(worlds(BIASES, tracked), ({ scenario, seed }) => {
      const observables = { perimeter: "sum(perimeter)", length: "sum(length)", edges: "sum(edges(a or b))" };
      const { simulation, potts } = lattice({ ...scenario, observables }, seed);
      const { series } = simulation.run();
      expect(simulation.violations()).toEqual([]);
      expect(2 * potts.kernel.boundary.pairCount).toBe(possibleCopies(potts).length);
      expect(potts.sumOverCells((cell) => Perimeters.of(potts).now(cell))).toBe(series.perimeter.at(-1));
      expect(potts.sumOverCells((cell) => Lengths.of(potts).now(cell))).toBeCloseTo(series.length.at(-1)!, 5);

      const { size, periodic } = potts.lattice.grid;
      const drawn = picture(simulation);
      const idAt = new Map([...drawn].flatMap(([id, points]) => points.map((point) => [`${point}`, id])));
      let shared = 0;
      for (const [id, points] of drawn) {
        const entity = potts.all().find((cell) => potts.cells.cell.id[cell] === id)!;
        expect(potts.lattice.cells.sites[entity]).toBe(points.length);
        for (const [axis, name] of ["x", "y", "z"].slice(0, potts.lattice.dimensions).entries()) {
          // Each site counts at one of its images, so the sums agree up to whole periods.
          const sum = points.reduce((total, point) => total + point[axis] + 0.5, 0);
          const periods = (potts.cells.position[name][entity] * points.length - sum) / size[axis];
          expect(periods).toBeCloseTo(periodic[axis] ? Math.round(periods) : 0, 9);
          for (const point of points) {
            const ahead = point.with(axis, periodic[axis] ? (point[axis] + 1) % size[axis] : point[axis] + 1);
            if ((idAt.get(`${ahead}`) ?? id) !== id) shared++;
          }
        }
      }
      let offered = 0;
      simulation.model.need(CONTACTS).forEach((_a, _b, faces) => {
        offered += faces;
      });
      expect([offered, series.edges.at(-1)]).toEqual([shared, 2 * shared]);
    }),
    { numRuns: 30 },
  );
});

test("with connectivity a cell stays in one piece, through copies and divisions", () => {
  fc.assert(
    fc.property(
      worlds({ ...BIASES, length: { target: 12, strength: 5 } }, { connectivity: true }),
      (world) => {
        const { simulation, potts } = lattice(world.scenario, world.seed);
        while (!simulation.finished) {
          simulation.step();
          for (const cell of potts.all())
            expect(piecesOf(potts.lattice, potts.lattice.sitesOf(cell), linksOf(potts))).toHaveLength(1);
        }
      },
    ),
    { numRuns: 40 },
  );
});

test("a resumed run equals an unbroken one, and so does one that is measured on a cooled copy", () => {
  fc.assert(
    fc.property(worlds({ ...WITH_ENERGY, ...BIASES }), ({ scenario, seed }) => {
      const { simulation } = lattice(scenario, seed);
      for (let k = 0; k < 3; k++) simulation.step();
      const checkpoint = decodeCheckpoint(encodeCheckpoint(simulation.checkpoint()));
      const { stateHash } = simulation.run();
      expect(new Simulation(simulation.scenario, { checkpoint }).run().stateHash).toBe(stateHash);
      const time = { ...scenario.time, record: 3 };
      const watched = lattice({ ...scenario, time, observables: { cold: "cooled(bonds(), 2)" } }, seed);
      expect(watched.simulation.run().stateHash).toBe(stateHash);
    }),
    { numRuns: 20 },
  );
});
