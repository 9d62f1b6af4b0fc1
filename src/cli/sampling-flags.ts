import type { Command } from "commander";
import { decimal, decimals, names, variables, wholeNumber, withStudyFlags } from "./flags.ts";

const VARY = 'as in k, k=0..1, k=1,2,5 or "k=normal(1, 0.2)" (repeatable)';
const count = wholeNumber(1);

export function withEnsembleFlags(command: Command): Command {
  return withStudyFlags(command)
    .option("--replicates <n>", "the number of runs", count)
    .option("--vary <name[=values]>", `draw a parameter anew for each run, ${VARY}`, variables)
    .option("--level <share>", "the share of the runs within the interval (default: 0.9)", decimal);
}

export function withSweepFlags(command: Command): Command {
  return withStudyFlags(command)
    .option("--vary <name[=values]>", `a parameter to be swept, ${VARY}`, variables)
    .option("--design <name>", "grid, or latin for a Latin hypercube (default: latin with --samples)")
    .option("--points <n>", "in a grid, the values of a parameter that lists none (default: 5)", count)
    .option("--samples <n>", "the points of a Latin hypercube", count)
    .option("--replicates <n>", "the runs at each point (default: 1)", count)
    .option("--observable <names>", "keep only these observables", names)
    .option("--no-series", "do not write series.csv, which a sweep does by default");
}

export function withSensitivityFlags(command: Command): Command {
  return withStudyFlags(command)
    .option("--method <name>", "sobol, prcc, or oat for one at a time (default: sobol)")
    .option("--vary <name[=values]>", `a parameter to vary, ${VARY}; default: all with a range`, variables)
    .option("--observable <names>", "the observables to be studied (default: all)", names)
    .option("--samples <n>", "the rows of the design (default: 1024 for sobol, 200 for prcc)", count)
    .option("--steps <list>", "for oat, the changes either way in per cent (default: 15,30)", decimals)
    .option("--replicates <n>", "the runs whose mean stands for one set of values (default: 1)", count)
    .option("--level <share>", "of the confidence intervals (default: 0.95)", decimal);
}
