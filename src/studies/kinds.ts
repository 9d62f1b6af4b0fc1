import type { Scenario } from "../model/loading/scenario.ts";
import { Simulation } from "../model/simulation.ts";
import { kindsOf, type StudyEntry } from "../model/studies/schema.ts";
import { CALIBRATION } from "./calibration/calibration.ts";
import { OPTIMIZATION } from "./control/optimization.ts";
import { ENSEMBLE } from "./ensemble.ts";
import { SENSITIVITY } from "./sensitivity/sensitivity.ts";
import { planStudy, type StudyKind } from "./study.ts";
import { SWEEP } from "./sweep.ts";
import { ownDistribution } from "./variables.ts";

/** One for each key that a study in a scenario can have. */
const KINDS: readonly { name: string }[] = [
  // In the order of the manual.
  ENSEMBLE,
  SWEEP,
  SENSITIVITY,
  CALIBRATION,
  OPTIMIZATION,
];

export function kindOf(entry: StudyEntry): StudyKind<unknown, unknown> {
  return KINDS.find(({ name }) => name === kindsOf(entry)[0]) as StudyKind<unknown, unknown>;
}

/** Finds the faults in a scenario's studies and distributions, without running any. */
export function checkStudies(file: Scenario): void {
  for (const study of Object.values(file.studies)) planStudy(kindOf(study), file, { study });
  const declarations = Object.values(file.settings.parameters ?? {});
  if (!declarations.some((entry) => typeof entry === "object" && entry.distribution !== undefined)) return;
  try {
    for (const parameter of new Simulation(file, { seed: 1 }).parameters()) ownDistribution(parameter);
  } catch (error) {
    throw file.locate(error);
  }
}
