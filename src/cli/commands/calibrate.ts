import { InputError } from "../../core/errors.ts";
import { writeWhole } from "../../io/files/disk.ts";
import type { CarriedFile } from "../../io/readers/carried-file.ts";
import { remarksOn } from "../../io/report/calibration/remarks.ts";
import { bandsCsv, drawsCsv, fitCsv } from "../../io/report/calibration/tables.ts";
import type { CalibrationSettings } from "../../model/studies/calibration.ts";
import { CALIBRATION } from "../../studies/calibration/calibration.ts";
import { type CalibrationResult, type Fit, fitsOf, marginalsIn } from "../../studies/calibration/result.ts";
import type { NamedFile } from "../calibration-flags.ts";
import type { Installation, Report, StudyFlags } from "../context.ts";
import { performStudy } from "../study.ts";
import { aligned, short, tell } from "../terminal.ts";

type Same = "fit" | "each" | "derive" | "where" | "compare" | "prior" | "carry" | "method" | "noise";
type Counts = "particles" | "replicates" | "emulate" | "points" | "starts" | "gradients" | "draws";

interface Flags extends StudyFlags, Pick<CalibrationSettings, Same | Counts> {
  data?: NamedFile[];
  columns?: Record<string, string[]>;
  crossValidate?: string;
  firstReading?: string;
}

export function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const { fit, each, derive, columns, where, compare, noise, prior, carry, method } = flags;
  const { particles, replicates, emulate, points, starts, gradients, draws } = flags;
  const settings = {
    ...{
      data: flags.data && dataOf(flags.data),
      fit,
      each,
      derive,
      columns,
      where,
      compare,
      noise,
      prior,
      carry,
    },
    ...{ method, particles, replicates, emulate, points, starts, gradients, draws },
    ...{ cross_validate: flags.crossValidate, first_reading: flags.firstReading },
  };
  return performStudy({ installation, flags, given }, CALIBRATION, settings, {
    write(result, folder) {
      writeWhole(folder.file("posterior"), drawsCsv(result));
      writeWhole(folder.file("fit"), fitCsv(result));
      writeWhole(folder.file("bands"), bandsCsv(result));
    },
    report: async (result, context) =>
      (await import("../../io/report/calibration/page.ts")).calibrationReport(result, context),
    json: ({ steps, ...last }) => ({
      ...brief(last),
      steps: steps && Object.fromEntries(Object.entries(steps).map(([name, step]) => [name, brief(step)])),
    }),
    text: summary,
  });
}

function dataOf(files: readonly NamedFile[]): CarriedFile | CarriedFile[] | Record<string, CarriedFile> {
  if (files.every(({ name }) => name === undefined))
    return files.length === 1 ? files[0].file : files.map(({ file }) => file);
  const names = new Set(files.flatMap(({ name }) => name ?? []));
  if (names.size < files.length)
    throw new InputError("--data: give each table a name of its own, or none a name");
  return Object.fromEntries(files.map(({ name, file }) => [name, file]));
}

/** Without what the tables hold. */
function brief({ draws: _draws, comparisons, ...fit }: Fit): object {
  return {
    ...fit,
    comparisons: comparisons.map(({ sites: _sites, courses: _courses, ...scores }) => scores),
  };
}

function summary(result: CalibrationResult): string[] {
  const rounded = (value: number, digits = 4): string => short(Number(value.toPrecision(digits)));
  return fitsOf(result).flatMap(([step, fit]) => {
    for (const warning of fit.warnings) tell("warning", step ? `in the step "${step}", ${warning}` : warning);
    const hasTruth = marginalsIn(fit).some(([, { truth }]) => truth !== undefined);
    const marginals = marginalsIn(fit).map(([name, { mean, sd, low, high, truth, unit }]) => [
      name,
      ...[rounded(mean), rounded(sd, 2), rounded(low), rounded(high)],
      ...(hasTruth ? [truth === undefined ? "" : rounded(truth)] : []),
      unit,
    ]);
    const scores = fit.comparisons.map((own) => [
      [own.experiment, own.output, own.isHeldOut && "(held out)"].filter(Boolean).join(" "),
      String(own.readings),
      rounded(own.rSquared),
      `${rounded(own.cdfError, 3)} %`,
      `${rounded(100 * own.coverage, 2)} %`,
    ]);
    const sources = [
      ...new Set(fit.data.map(({ source }) => (source === "synthetic" ? "synthetic data" : source))),
    ];
    const { crossValidation: unseen } = fit;
    return [
      `${step ? `${step}: fitted` : "Fitted"} to ${sources.join(", ")}${fit.converged ? "" : "; NOT CONVERGED"}`,
      ...aligned([
        ["", fit.method === "smc" ? "mean" : "best", "sd", "5 %", "95 %", hasTruth ? "truth" : ""],
        ...marginals,
      ]),
      ...aligned([["", "readings", "R^2", "CDF error", "in the 90 % band"], ...scores]),
      ...(unseen
        ? [`  Cross-validation: CDF error ${rounded(unseen.cdfError, 3)} % over ${unseen.folds.length} folds`]
        : []),
      ...remarksOn(fit).map((remark) => `  ${remark}`),
    ];
  });
}
