import { expect, test } from "vitest";
import { CELLS } from "../../../systems/cells/cells.ts";
import { simulate } from "../../support.ts";

const film = (tracks: object) => ({
  domain: { size: [100, 100] },
  time: { step: 0.5, end: 10 },
  cells: { a: { body: "point" } },
  place: [{ at: [[60, 50]] }],
  tracks,
  observables: {
    length: "sum(track.length)",
    speed: "sum(track.speed)",
    persistence: "sum(track.persistence)",
  },
});

test.each([0, 4])("a cell on a circle has the chords' speed and turning angle, from t = %i", (from) => {
  const simulation = simulate(film({ interval: 2, from }));
  const cells = simulation.model.need(CELLS);
  while (!simulation.finished) {
    const angle = 0.3 * (simulation.time + 0.5);
    cells.position.x[cells.all()[0]] = 50 + 10 * Math.cos(angle);
    cells.position.y[cells.all()[0]] = 50 + 10 * Math.sin(angle);
    simulation.step();
  }
  const { length, speed, persistence } = simulation.series;
  expect(speed.at(-1)).toBeCloseTo(10 * Math.sin(0.3), 12);
  expect(length.at(-1)).toBeCloseTo((10 - from) * 10 * Math.sin(0.3), 12);
  expect(persistence.at(-1)).toBeCloseTo(Math.cos(0.6), 12);
});

test("samples must fall on ticks", () => {
  expect(() => simulate(film({ interval: 0.7 }))).toThrow(/tracks.interval: .*whole number of ticks of 0.5/);
});
