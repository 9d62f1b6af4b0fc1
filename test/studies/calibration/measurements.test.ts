import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { calibrate } from "../../../entry/api.ts";
import { readScenarioFile } from "../../../src/io/files/library.ts";

const folder = process.env.INTIMA_REFERENCE_DATA;
const table = (path: string) => ({ text: readFileSync(`${folder}/${path}.csv`, "utf8") });

describe.skipIf(folder === undefined)("real measurements (need INTIMA_REFERENCE_DATA)", () => {
  test("C3A cells at 50000 /ml give the rates and errors of Lima et al. 2018", async () => {
    const names = ["apoptosis", "proliferation", "necrosis"];
    const { steps } = await calibrate(readScenarioFile("scenarios/tumour/tumour-phase-field.yaml"), {
      study: "staged",
      variant: "authors",
      data: Object.fromEntries(names.map((name) => [name, table(`c3a-viability/${name}`)])),
      where: { seeding_cells_per_ml: 50000, fbs_percent: 0 },
      particles: 300,
      draws: 150,
      seed: 1,
    });
    const { apoptosis, proliferation, necrosis } = steps!;
    const misses = [
      [apoptosis.posterior.la.mean, 0.09, 0.012],
      [apoptosis.cdfError, 13.3, 0.6],
      [proliferation.posterior.lp.mean, 0.55, 0.02],
      [proliferation.posterior.K.mean, 0.14, 0.01],
      [proliferation.cdfError, 12.13, 0.6],
      [necrosis.derived.log_lv.mean, -2.23, 0.15],
      [necrosis.cdfError, 14.9, 3],
    ].filter(([found, published, tolerance]) => !(Math.abs(found - published) <= tolerance));
    expect(misses).toEqual([]);
  }, 120_000);

  test("a sheared clot gives the Ogden constants of a separate fit", async () => {
    const { posterior, comparisons } = await calibrate(
      readScenarioFile("scenarios/vascular/clot-mechanics.yaml"),
      {
        study: "ogden",
        data: table("clot-shear/C20_T60_x"),
        draws: 10,
        seed: 1,
      },
    );
    expect(Math.abs(posterior.G.mean / 0.1394 - 1)).toBeLessThan(0.01);
    expect(Math.abs(posterior.alpha.mean / 19 - 1)).toBeLessThan(0.01);
    expect(comparisons[0].rSquared).toBeCloseTo(0.9979, 4);
  });
});
