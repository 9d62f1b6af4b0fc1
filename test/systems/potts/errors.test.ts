import { expect, test } from "vitest";
import { simulate } from "../../support.ts";
import { dish } from "./support.ts";

const other = { b: { body: "potts", volume: 9 } };

test.each([
  [
    { cells: other, potts: { contact: { a: { a: 1, medium: 1 }, b: { b: 1, medium: 1 } } } },
    /contact: .*between b and a is missing/,
  ],
  [{ potts: { walls: { floor: { sides: ["ymin"] } } } }, /between a and floor is missing/],
  [
    { potts: { contact: { a: { a: 1, medium: 1 }, medium: { a: 2 } } } },
    /between a and medium is both 1 and 2/,
  ],
  [{ potts: { contact: { a: { a: 1, meduim: 1 } } } }, /did you mean "medium"/],
  [
    { potts: { contact: { a: { a: 1, medium: 1 }, medium: { medium: 2 } } } },
    /no bond between medium and medium/,
  ],
  [{ potts: { site: 0.7 } }, /site: the domain is 42.8571 sites long in x/],
  [{ domain: { size: [30, 30], grid: [60, 60] } }, /a site may not be larger than a voxel/],
  [
    { potts: { neighbours: { copy: 6 } } },
    /copy: in 2D the number of neighbours is one of 4, 8, 12, 20, 24, not 6/,
  ],
  [{ potts: { walls: { top: { sides: ["zmax"] } } } }, /the domain has no z axis/],
  [{ potts: { walls: { far: { region: "x > 99" } } } }, /no site of the lattice lies in this wall/],
  [{ potts: { walls: { a: { sides: ["all"] } } } }, /the name "a" is taken/],
  [{ potts: { energy: {} } }, /nothing holds a to its size/],
  [{ a: { body: "sphere" } }, /no cell lives on this lattice/],
  [
    { cells: { b: { radius: 1, energy: { size: 1 } } } },
    /cells.b.energy: this is for a potts body, but b is a sphere/,
  ],
  [{ a: { motion: { speed: 1 } } }, /cells.a.motion: .*under "energy", write "persistence" or "act"/],
  [{ a: { repulsion: 10 } }, /cells.a.repulsion/],
  [{ a: { transitions: [{ after: 1, divide: { separation: 2 } }] } }, /has no separation/],
  [
    {
      domain: { size: [30, 30], grid: [3, 3] },
      fields: { food: {} },
      a: { energy: { chemotaxis: { fod: 1 } } },
    },
    /did you mean "food"/,
  ],
  [{ a: { energy: { force: [1] } } }, /expected 2 values/],
  [
    {
      place: [
        {
          at: [
            [5, 5],
            [20, 20],
            [5, 5],
          ],
        },
      ],
    },
    /only 2 of the 3 cells fit/,
  ],
  [
    { time: { step: 1, end: 5 }, a: { energy: { size: "2 - t" } } },
    /energy.size: this must be zero or more, but it is -1 in cell 1/,
  ],
  [{ time: { step: 1, end: 5 }, potts: { temperature: "1 - t" } }, /temperature: this must be zero or more/],
  [
    { time: { step: 1, end: 5 }, potts: { contact: { a: { a: 1, medium: "1 / (2 - t)" } } } },
    /contact.a.medium: .*Infinity at t = 2/,
  ],
])("%j is refused", (changes, message) => {
  expect(() => simulate(dish(changes)).run()).toThrow(message);
});

test("a potts body needs a lattice", () => {
  const { potts: _, ...scenario } = dish();
  expect(() => simulate(scenario)).toThrow(/cells.a.body: a potts body needs a "potts" section/);
});
