import { describe, expect, it } from "vitest";
import { resume, simulate } from "../../support.ts";
import { endOf, observe, time, tissue, tube } from "./support.ts";

const living = (settings = {}, ...place) => ({
  cells: { rover: { body: "point", layer: "intima", ...settings } },
  ...(place.length > 0 && { place }),
});
const crowd = (count, x, y) => ({ type: "rover", at: Array.from({ length: count }, () => [x, y]) });
const narrowed = { flow: { lumen: "y < 1 - 0.7 * exp(-(x - 2)^2)" }, domain: { grid: [16, 12] } };

describe("cells in a layer", () => {
  it("enter through the wall at its flux, and have lived for half a tick on average", () => {
    const end = endOf(
      tissue(
        { recruit: [{ flux: "100 * x" }] },
        tube,
        living(),
        observe({ n: "count()", x: "average(x)", y: "largest(y)", age: "average(age)" }),
      ),
    );
    const mean = 2 * Math.PI * 100 * 8;
    expect(Math.abs(end.n - mean)).toBeLessThan(4 * Math.sqrt(mean));
    expect(Math.abs(end.x - 8 / 3)).toBeLessThan(0.06);
    expect(end.y).toBeCloseTo(1, 12);
    expect(Math.abs(end.age - 0.5)).toBeLessThan(0.03);
  });

  it("spread along it by 2 D t, though each step is longer than it is thick", () => {
    const end = endOf(
      tissue(
        { thickness: 0.02 },
        living({ motion: { diffusivity: 0.1 } }, crowd(3000, 2, 1.01)),
        time(0.25, 1),
        observe({ spread: "average(displacement.x^2)" }),
      ),
    );
    expect(Math.abs(end.spread / 0.2 - 1)).toBeLessThan(4 * Math.sqrt(2 / 3000));
  });

  it("end up even by volume in a layer that bends about an axis", () => {
    const end = endOf(
      tissue(
        {},
        narrowed,
        tube,
        living({ motion: { diffusivity: 1 } }, crowd(3000, 2, 0.5)),
        time(0.5, 8),
        observe({
          cells: "average(y)",
          tissue: "mean(y + 0 * intima.depth)",
          n: "integral(intima.density())",
        }),
      ),
    );
    // Even by area, the mean would be lower by 0.08.
    expect(Math.abs(end.cells - end.tissue)).toBeLessThan(0.02);
    expect(end.n).toBeCloseTo(3000, 8);
  });

  it("are carried by growth", () => {
    const grown = (growth) =>
      endOf(
        tissue(
          { growth },
          living({}, crowd(1, 1.5, 1.1)),
          time(0.25, 1),
          observe({ x: "sum(x)", y: "sum(y)" }),
        ),
      );
    const even = grown({ rate: 0.3 });
    expect([even.x, even.y]).toEqual([1.5, expect.closeTo(1.5 - 0.4 * Math.exp(0.3), 4)]);
    expect(grown({ rate: "0.3 * exp(-4 * (x - 2)^2)", law: "stokes" }).x).toBeLessThan(1.495);
  });

  it("climb the gradient of a field in it, and stop at its side", () => {
    const end = endOf(
      tissue(
        { fields: { c: { initial: "x - y" } } },
        living({ motion: { chemotaxis: { c: 1 } } }, crowd(1, 1, 1.3)),
        time(0.1, 1),
        observe({ x: "sum(x)", y: "sum(y)" }),
      ),
    );
    expect([end.x, end.y]).toEqual([expect.closeTo(2, 9), expect.closeTo(1, 9)]);
  });

  it("exchange with its fields, and nothing is lost", () => {
    const cell = {
      variables: { eaten: {} },
      clearance: { food: { rate: 0.05, into: "eaten" } },
      release: { waste: 0.25 },
      motion: { diffusivity: 0.1 },
    };
    const end = endOf(
      tissue(
        { growth: { rate: 0.1, law: "stokes" }, fields: { food: { initial: 1, diffusion: 0.1 }, waste: {} } },
        living(cell, crowd(8, 2, 1.2)),
        time(0.5, 2),
        observe({ left: "integral(food)", taken: "sum(eaten)", given: "integral(waste)" }),
      ),
    );
    expect(end.taken).toBeGreaterThan(0.3);
    expect(end.left + end.taken).toBeCloseTo(2, 10);
    expect(end.given).toBeCloseTo(4, 10);
  });

  it("keep their daughters in it", () => {
    const transitions = [{ after: 1, divide: { separation: 2 } }];
    expect(
      endOf(tissue({}, living({ transitions }, crowd(5, 2, 1.2)), time(1, 2), observe({ n: "count()" }))).n,
    ).toBe(20);
  });

  it("move into it when they come from outside, and can be placed by its depth", () => {
    const end = endOf(
      tissue(
        {},
        living(
          {},
          { type: "visitor", at: [[2, 0.5]] },
          { type: "rover", density: "50 * (intima.depth > 0)" },
        ),
        { cells: { visitor: { body: "point", transitions: [{ after: 0.5, become: "rover" }] } } },
        observe({ n: "count(rover)", lowest: "smallest(y)" }),
      ),
    );
    expect(end.lowest).toBeCloseTo(1, 12);
    expect(Math.abs(end.n - 101)).toBeLessThan(40);
  });

  it("resume to the same bits", () => {
    const scenario = tissue(
      { recruit: [{ flux: 2 }], growth: { rate: "0.01 * intima.density()", law: "stokes" } },
      tube,
      living({ motion: { diffusivity: 0.1 } }),
      time(0.5, 2),
    );
    const half = simulate(scenario, { until: 1 });
    half.run();
    expect(resume(half, { until: 2 }).run().stateHash).toBe(simulate(scenario).run().stateHash);
  });

  it.each([
    [{}, living({ layer: "media" }), /media/],
    [{}, living({ body: "sphere", radius: 0.1 }), /body: point/],
    [{}, living({}, crowd(1, 2, 0.5)), /starts at \(2, 0.5\), outside the layer/],
    [{ recruit: [{ flux: 1 }] }, { cells: { rover: { body: "point" } } }, /give that type "layer: intima"/],
    [{ recruit: [{ flux: -1 }] }, living(), /must be zero or more/],
    [{ recruit: [{ flux: 1e9 }] }, living(), /over 1000000 cells/],
  ])("refuse what cannot be done (%#)", (layer, cells, message) => {
    expect(() => simulate(tissue(layer, cells)).run()).toThrow(message);
  });
});
