import type { Statistics } from "../../studies/sensitivity/method.ts";
import { ranked, type SensitivityResult } from "../../studies/sensitivity/sensitivity.ts";
import { numberText } from "../pictures/wording.ts";

/** The statistics that have a confidence interval, with their headings. */
export const MEASURES = {
  sobol: { total: "total", first: "first order" },
  prcc: { prcc: "PRCC" },
  oat: { elasticity: "elasticity" },
} as const;

const WIDEST_INTERVAL = 0.4;

/** The names of the statistics that are the changes at the steps of one at a time. */
export function stepsIn(statistics: Statistics): string[] {
  return Object.keys(statistics).filter((key) => key.endsWith("%"));
}

/** An observable's final indices in words, with the parameter that matters most first. */
export function indexTable(
  result: SensitivityResult,
  observable: string,
): { headings: string[]; rows: string[][] } {
  const { indices, chance } = result.observables[observable];
  const [example] = Object.values(indices);
  const hasIntervals = result.method !== "oat" || result.samples > 1;
  const measures = Object.entries(MEASURES[result.method]);
  const others = result.method === "prcc" ? ["p"] : stepsIn(example);
  const interval = `${numberText(100 * result.level)} % interval`;

  const rows = ranked(indices, result.measure).map((name) => {
    const own = indices[name];
    const measured = measures.flatMap(([key]) => {
      const [value, low, high] = [key, `${key}Low`, `${key}High`].map((part) => fixed(own[part]));
      return hasIntervals ? [value, low === "-" ? "-" : `${low} to ${high}`] : value;
    });
    return [
      name,
      ...measured,
      ...others.map((key) => (Number.isNaN(own[key]) ? "-" : numberText(own[key], 3))),
    ];
  });
  if (chance !== undefined) rows.push(["(chance)", fixed(chance), "", "", ""]);
  const headings = measures.flatMap(([, heading], k) =>
    hasIntervals ? [heading, k === 0 ? interval : "its interval"] : heading,
  );
  return { headings: ["parameter", ...headings, ...others], rows };
}

/** What a reader should know before trusting the indices. Each doubt is told once, with the observables that it concerns. */
export function doubtsOf(result: SensitivityResult): string[] {
  const concerned = new Map<string, string[]>();
  for (const name of Object.keys(result.observables))
    for (const doubt of doubtsAbout(name, result))
      concerned.set(doubt, [...(concerned.get(doubt) ?? []), name]);
  return [...concerned].map(([doubt, names]) => `for ${names.join(", ")}: ${doubt}`);
}

function* doubtsAbout(
  name: string,
  { observables, samples, measure, method }: SensitivityResult,
): Iterable<string> {
  const { indices, count } = observables[name];
  const all = Object.values(indices);
  if (count < samples) {
    const lost = `a run failed or has no finite last value in ${samples - count} of the ${samples} samples`;
    yield method === "oat" ? lost : `${lost}, and the indices describe only the rest`;
  } else if (all.every((own) => Number.isNaN(own[measure]))) {
    yield `the last value ${method === "oat" ? "is 0, so it has no elasticity" : "does not vary, so it has no indices"}`;
  }
  if (method === "sobol" && all.some(({ totalLow, totalHigh }) => totalHigh - totalLow > WIDEST_INTERVAL))
    yield "the intervals are too wide to tell much, so take more samples";
}

function fixed(value: number): string {
  return Number.isFinite(value) ? value.toFixed(3).replace(/^-(0\.0+)$/, "$1") : "-";
}
