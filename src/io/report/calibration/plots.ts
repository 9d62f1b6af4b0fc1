import { log10 } from "../../../core/maths/index.ts";
import type { Band, Comparison } from "../../../studies/calibration/assessment.ts";
import { thinned } from "../../../studies/calibration/cloud.ts";
import { groupBy } from "../../../studies/calibration/layout.ts";
import { type Fit, marginalsIn } from "../../../studies/calibration/result.ts";
import { sorted } from "../../../studies/calibration/scores.ts";
import { quantileOf } from "../../../studies/quantiles.ts";
import type { Markup } from "../../markup.ts";
import { type Curve, PALETTE } from "../../pictures/chart.ts";
import { INK } from "../../pictures/drawing.ts";
import { captionText, numberText } from "../../pictures/wording.ts";
import { plot } from "../page.ts";
import { conditionsText } from "./tables.ts";

type Site = Comparison["sites"][number];

const MOST_DOTS = 1500;
const MOST_PAIRS = 6;
const BINS = 24;

/** Against time, a condition or the axis of a profile; an image is set against the model pixel by pixel. */
export function comparisonPlots(
  comparison: Comparison,
  labelOf: (name: string | number) => string,
): Markup[] {
  const { experiment, output, unit, sites, courses, isHeldOut, isSynthetic } = comparison;
  const title = captionText(output, unit);
  const captionOf = (detail: string): string =>
    [experiment, detail, isSynthetic && "synthetic data", isHeldOut && "held out of the fit"]
      .filter(Boolean)
      .join(", ");
  const along = (
    xLabel: string,
    own: readonly Site[],
    xOf: (site: Site) => number,
    detail: string,
  ): Markup => {
    const rising = own.toSorted((a, b) => xOf(a) - xOf(b));
    return plot({ title, xLabel }, [...bands(rising.map(xOf), rising), dots(own, xOf)], captionOf(detail));
  };

  const [{ position, conditions }] = sites;
  if (position) {
    return groupBy(sites, (site) => `${site.time} ${conditionsText(site.conditions)}`).map((own) => {
      const detail = `t = ${numberText(own[0].time)} ${conditionsText(own[0].conditions)}`.trim();
      if (position.length === 1) return along(labelOf(0), own, (site) => Number(site.position?.[0]), detail);
      const medians = sorted(own.map(({ median }) => median));
      const diagonal = [medians[0], medians[medians.length - 1]];
      const curves = [dots(own, ({ median }) => median), { x: diagonal, y: diagonal }];
      return plot({ title, xLabel: "the model at the same point" }, curves, captionOf(detail));
    });
  }

  const followed = courses.map(({ conditions, rows }) => {
    const detail = conditionsText(conditions);
    const own = sites.filter((site) => conditionsText(site.conditions) === detail);
    const curves = [
      ...bands(
        rows.map(({ time }) => time),
        rows,
      ),
      dots(own, ({ time }) => time),
    ];
    return plot({ title, xLabel: labelOf("t") }, curves, captionOf(detail));
  });
  const isFollowed = new Set(courses.map((course) => conditionsText(course.conditions)));
  const single = sites.filter((site) => !isFollowed.has(conditionsText(site.conditions)));
  const levelsOf = (name: string): number => new Set(single.map((site) => site.conditions[name])).size;
  const [name] = Object.keys(conditions).sort((a, b) => levelsOf(b) - levelsOf(a));
  const rest = ({ conditions: { [name]: _, ...others } }: Site): string => conditionsText(others);
  const xOf = (site: Site): number => (name ? site.conditions[name] : site.time);
  return [
    ...followed,
    ...groupBy(single, rest).map((own) => along(labelOf(name ?? "t"), own, xOf, rest(own[0]))),
  ];
}

function bands(x: readonly number[], rows: readonly Band[]): Curve[] {
  const column = (key: keyof Band): number[] => rows.map((row) => row[key]);
  const y = column("median");
  return [
    { x, y, band: [column("noisyLow"), column("noisyHigh")], colour: "#7fb2d9" },
    { x, y, band: [column("low"), column("high")] },
  ];
}

function dots(sites: readonly Site[], xOf: (site: Site) => number): Curve {
  const all = sites.flatMap((site) => site.readings.map(({ value }) => [xOf(site), value]));
  const shown = all.length > MOST_DOTS ? thinned(all, MOST_DOTS) : all;
  return { x: shown.map(([x]) => x), y: shown.map(([, y]) => y), marks: "only", colour: INK };
}

export function marginalPlots(fit: Fit): Markup[] {
  return marginalsIn(fit).flatMap(([name, { unit, truth }]) => {
    const rising = sorted(fit.draws[name]);
    const [low, high] = [0.002, 0.998].map((share) => quantileOf(rising, share));
    if (!(high > low)) return [];
    const counts = new Array<number>(BINS).fill(0);
    for (const value of rising) {
      const bin = Math.floor((BINS * (value - low)) / (high - low));
      if (bin >= 0 && bin < BINS) counts[bin]++;
    }
    const x = counts.flatMap((_, bin) => [bin, bin + 1].map((edge) => low + (edge * (high - low)) / BINS));
    const y = counts.flatMap((count) => [count, count]);
    const curves: Curve[] = [{ x, y, band: [y.map(() => 0), y] }];
    if (truth !== undefined)
      curves.push({ x: [truth], y: [0], marks: "only", colour: PALETTE[1], label: "truth" });
    return plot(
      { title: captionText(name, unit), xLabel: "", yLabel: "draws", width: 260, height: 150 },
      curves,
    );
  });
}

/** The pairs that are correlated most. */
export function pairPlots({ posterior, draws, identifiability: { correlation } }: Fit): Markup[] {
  const names = Object.keys(posterior);
  const pairs = names.flatMap((a, k) => names.slice(k + 1).map((b) => ({ a, b, r: correlation[a][b] })));
  return pairs
    .sort((p, q) => Math.abs(q.r) - Math.abs(p.r))
    .slice(0, MOST_PAIRS)
    .map(({ a, b, r }) => {
      const axes = { title: captionText(b, posterior[b].unit), xLabel: captionText(a, posterior[a].unit) };
      const [x, y] = [a, b].map((name) => thinned(draws[name], Math.min(500, draws[name].length)));
      return plot(axes, [{ x, y, marks: "only" }], `Correlation ${numberText(r, 3)}`);
    });
}

export function convergencePlots({ convergence: { levels = [], starts = [], waves } }: Fit): Markup[] {
  const curvesOf = (histories: readonly number[][], label: string): Curve[] =>
    histories.map((y, k) => ({
      x: y.map((_, step) => step + 1),
      y,
      marks: true,
      colour: PALETTE[k % PALETTE.length],
      label: `${label} ${k + 1}`,
    }));
  if (waves) return [];
  if (starts.length > 0) {
    const sums = starts.map((history) => history.map(log10));
    return [plot({ title: "log10 of the weighted sum of squares", xLabel: "step" }, curvesOf(sums, "start"))];
  }
  const exponents = levels.map((own) => own.map(({ exponent }) => log10(exponent)));
  const acceptances = levels.map((own) => own.map(({ acceptance }) => acceptance));
  return [
    plot({ title: "log10 of the likelihood's exponent", xLabel: "level" }, curvesOf(exponents, "population")),
    plot(
      { title: "share of moves accepted", xLabel: "level", ySpan: [0, 1] },
      curvesOf(acceptances, "population"),
    ),
  ];
}
