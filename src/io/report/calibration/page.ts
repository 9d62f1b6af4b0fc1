import { quantitiesOf } from "../../../studies/calibration/quantities.ts";
import {
  type CalibrationResult,
  type Fit,
  fitsOf,
  marginalsIn,
} from "../../../studies/calibration/result.ts";
import type { Concluded } from "../../../studies/study.ts";
import type { Content } from "../../markup.ts";
import { captionText, numberText, unitText } from "../../pictures/wording.ts";
import {
  type Columns,
  gallery,
  note,
  paragraph,
  type ReportPage,
  subheading,
  table,
  verdict,
} from "../page.ts";
import { closeStudyPage, type StudyContext, studyPage } from "../study.ts";
import { comparisonPlots, convergencePlots, marginalPlots, pairPlots } from "./plots.ts";
import { remarksOn } from "./remarks.ts";

const MOST_PLOTS = 36;

export function calibrationReport(result: Concluded<CalibrationResult>, context: StudyContext): ReportPage {
  const fits = fitsOf(result);
  const isConverged = fits.every(([, { converged }]) => converged);
  const sources = new Set(fits.flatMap(([, { data }]) => data.map(({ source }) => baseName(source))));
  const page = studyPage("Calibration", result, context, {
    facts: {
      Fit: verdict(isConverged, isConverged ? "converged" : "not converged"),
      Data: [...sources].join(", "),
      Method: [...new Set(fits.map(([, fit]) => methodOf(fit)))].join("; "),
    },
    alerts: fits.flatMap(([step, { warnings }]) =>
      warnings.map((text) => (step ? `${step}: ${text}` : text)),
    ),
  });

  const quantities = quantitiesOf(context.sample);
  const labelOf = (key: string | number): string => {
    const found =
      typeof key === "number"
        ? quantities.filter(({ role }) => role === "axis")[key]
        : quantities.find(({ name, role }) => name === key && (role === "time" || role === "parameter"));
    return found ? captionText(found.name, found.unit) : typeof key === "number" ? "position" : key;
  };
  for (const [step, fit] of fits) {
    const titled = (title: string): string => (step ? `${title}: ${step}` : title);
    page
      .add(titled(fit.method === "smc" ? "Posterior" : "Best fit"), posteriorSection(fit))
      .add(titled("Model and data"), dataSection(fit, labelOf))
      .add(titled("What the data cannot tell apart"), identifiabilitySection(fit))
      .add(titled("Convergence"), convergenceSection(fit));
  }

  const varied = fits.flatMap(([step, { posterior }]) =>
    Object.keys(posterior).map((name) => [name.split("@")[0], step ? `last fitted in ${step}` : "fitted"]),
  );
  const settled = Object.entries(result.fixed).map(([name, value]) => [name, `held at ${numberText(value)}`]);
  return closeStudyPage(page, Object.fromEntries([...settled, ...varied]), context);
}

function baseName(path: string): string {
  return path.replace(/^.*[\\/]/, "");
}

function methodOf({ method, isEmulated }: Fit): string {
  return method === "smc" ? `sequential Monte Carlo${isEmulated ? " on an emulator" : ""}` : "least squares";
}

function percent(share: number): string {
  return `${numberText(share, 3)} %`;
}

function posteriorSection(fit: Fit): Content {
  const marginals = marginalsIn(fit);
  const hasTruth = marginals.some(([, { truth }]) => truth !== undefined);
  const columns: Columns = {
    Name: "name",
    [fit.method === "smc" ? "Mean" : "Best"]: "number",
    Sd: "number",
    "90 % interval": "number",
    ...(hasTruth && { Truth: "number" }),
    Unit: "name",
    [fit.method === "smc" ? "Prior" : "Within"]: "words",
  };
  const rows = marginals.map(([name, { mean, sd, low, high, truth, unit, prior }]) => [
    ...[name, numberText(mean), numberText(sd, 2), `${numberText(low)} to ${numberText(high)}`],
    ...(hasTruth ? [truth === undefined ? "" : numberText(truth)] : []),
    ...[unitText(unit), prior],
  ]);
  return [
    table(columns, rows),
    fit.method !== "smc" &&
      note("The spreads and intervals are those of the model linearised at the best fit."),
    fit.method === "smc" && [subheading("Draws"), gallery(marginalPlots(fit), 240)],
  ];
}

function dataSection(fit: Fit, labelOf: (key: string | number) => string): Content {
  const { comparisons, crossValidation, data } = fit;
  const plots = comparisons.flatMap((comparison) => comparisonPlots(comparison, labelOf));
  const scored = { Readings: "number", "CDF error": "number", "In the 90 % band": "number" } as const;
  const scores = comparisons.map((own) => [
    [own.experiment, own.output, own.isHeldOut && "(held out)"].filter(Boolean).join(" "),
    ...[own.readings, percent(own.cdfError), percent(100 * own.coverage)],
    ...[numberText(own.rootMeanSquare, 3), numberText(own.rSquared)],
  ]);
  const folds = crossValidation?.folds.map(({ name, readings, cdfError, coverage, converged }) => [
    converged ? name : `${name} (not converged)`,
    ...[readings, percent(cdfError), percent(100 * coverage)],
  ]);
  const read = data.filter(({ columns }) => Object.keys(columns).length > 0);
  return [
    note(
      "Dots are readings. The dark band holds 90 % of the model's runs, and the pale one 90 % of new readings.",
    ),
    gallery(plots.slice(0, MOST_PLOTS)),
    plots.length > MOST_PLOTS && note(`These are the first ${MOST_PLOTS} of ${plots.length} plots.`),
    table({ Output: "words", ...scored, "RMS residual": "number", "R²": "number" }, scores),
    read.map(({ source, columns }) => {
      const pairs = Object.entries(columns).map(([name, heading]) => `${name} from "${heading}"`);
      return note(`${baseName(source)} gives ${pairs.join(", ")}.`);
    }),
    folds && [subheading("Cross-validation"), table({ "Left out": "words", ...scored }, folds)],
  ];
}

function identifiabilitySection(fit: Fit): Content {
  const remarks = remarksOn(fit);
  return [
    remarks.map((remark) => paragraph(remark)),
    remarks.length === 0 && paragraph("No parameter is tied to others, or left as its prior was."),
    gallery(pairPlots(fit), 260),
  ];
}

function convergenceSection(fit: Fit): Content {
  const { spreadRatios, waves = [] } = fit.convergence;
  const worst = spreadRatios && Math.max(...Object.values(spreadRatios));
  const rows = waves.map(({ points, shift, fidelity }, k) => [
    k + 1,
    points,
    shift === undefined ? "" : numberText(shift, 2),
    numberText(fidelity, 2),
  ]);
  return [
    worst !== undefined &&
      paragraph(
        `Two populations were sampled apart. Their largest spread ratio is ${worst.toFixed(3)}; 1 is agreement.`,
      ),
    fit.logEvidence !== undefined &&
      paragraph(`The logarithm of the evidence is ${fit.logEvidence.toFixed(1)}.`),
    fit.isRandom &&
      paragraph(`The model is random, and was run ${fit.replicates} times for each set of values.`),
    table({ Wave: "words", "Points fitted": "number", "Shift in sd": "number", Fidelity: "number" }, rows),
    gallery(convergencePlots(fit)),
  ];
}
