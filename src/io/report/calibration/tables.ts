import type { Band } from "../../../studies/calibration/assessment.ts";
import {
  type CalibrationResult,
  type Fit,
  fitsOf,
  marginalsIn,
} from "../../../studies/calibration/result.ts";
import { type CsvRow, csvTable } from "../../csv.ts";

const BAND = ["median", "low", "high", "noisy_low", "noisy_high"];

/** One row for each draw. The headings carry the units, so the table can serve as a prior. */
export function drawsCsv(fit: Fit): string {
  const marginals = marginalsIn(fit);
  const columns = marginals.map(([name]) => fit.draws[name]);
  return csvTable(
    marginals.map(([name, { unit }]) => (unit ? `${name} (${unit})` : name)),
    columns[0].map((_, draw) => columns.map((column) => column[draw])),
  );
}

/** One row for each reading, with the model beside it. */
export function fitCsv(result: CalibrationResult): string {
  const rows = fitsOf(result).flatMap(([step, { comparisons }]) =>
    comparisons.flatMap(({ experiment, output, isSynthetic, sites }) =>
      sites.flatMap((site) => {
        const place = [conditionsText(site.conditions), site.time, site.position?.join(" ") ?? ""];
        const origin = isSynthetic ? "synthetic" : "measured";
        return site.readings.map(
          ({ replicate, value }): CsvRow => [
            step,
            experiment,
            output,
            ...place,
            replicate,
            origin,
            value,
            ...edgesOf(site),
          ],
        );
      }),
    ),
  );
  const headings = [
    "step",
    "experiment",
    "output",
    "conditions",
    "t",
    "position",
    "replicate",
    "origin",
    "reading",
  ];
  return csvTable([...headings, ...BAND], rows);
}

/** The bands between the readings, and beyond them to the end of the scenario. */
export function bandsCsv(result: CalibrationResult): string {
  const rows = fitsOf(result).flatMap(([step, { comparisons }]) =>
    comparisons.flatMap(({ experiment, output, courses }) =>
      courses.flatMap(({ conditions, rows }) =>
        rows.map(
          (row): CsvRow => [step, experiment, output, conditionsText(conditions), row.time, ...edgesOf(row)],
        ),
      ),
    ),
  );
  return csvTable(["step", "experiment", "output", "conditions", "t", ...BAND], rows);
}

export function conditionsText(conditions: Readonly<Record<string, number>>): string {
  return Object.entries(conditions)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");
}

function edgesOf({ median, low, high, noisyLow, noisyHigh }: Band): number[] {
  return [median, low, high, noisyLow, noisyHigh];
}
