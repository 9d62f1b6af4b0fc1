import { existsSync, statSync } from "node:fs";
import { ResultFolder } from "../../io/files/folder.ts";
import { readInput, startOfFile } from "../../io/files/input.ts";
import { findScenario, listLibrary, readScenarioFile } from "../../io/files/library.ts";
import { findCheckpoint, readCheckpoint } from "../../io/files/saved-run.ts";
import { isPng } from "../../io/readers/png.ts";
import { isXml } from "../../io/readers/xml.ts";
import { decodeLeniently } from "../../io/text.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import { Simulation } from "../../model/simulation.ts";
import { checkStudies } from "../../studies/kinds.ts";
import { planChecks } from "../../studies/verify/plan.ts";
import type { CommonFlags, Installation, Report } from "../context.ts";
import { loadSystems } from "../loading.ts";
import { aligned, inWords } from "../terminal.ts";
import { warnOfRequirements } from "../warnings.ts";
import { describeData, describeImage, describeSbml } from "./check-data.ts";

type Counts = Record<string, number>;

export async function execute(
  installation: Installation,
  flags: CommonFlags,
  given: string,
): Promise<Report> {
  if (isResultFolder(given, installation)) return checkFolder(new ResultFolder(given));
  const path = findScenario(given, installation.library);
  if (isCheckpoint(path)) return checkCheckpoint(path);
  const bytes = readInput(path);
  if (isPng(bytes)) return describeImage(bytes, path);
  const text = decodeLeniently(bytes, path);
  const data = describeData(text, path);
  if (data) return data;

  const { systems } = await loadSystems(installation, flags);
  const document = readScenarioFile(path, installation.library, text);
  if (!isXml(text)) return checkScenario(new Scenario(document, systems));

  // Building the network finds what reading it does not, such as a value that is missing.
  countsOf(new Scenario(document, systems, { until: 1 }));
  return describeSbml(text, path);
}

/** A checkpoint is a zip archive of any size. So is a workbook, which has the list of its parts or a sheet first. */
function isCheckpoint(path: string): boolean {
  const start = startOfFile(path, 64);
  return (
    start.startsWith("PK\x03\x04") &&
    !/\.(xlsx|xlsm|ods|docx|omex|cc3d)$/i.test(path) &&
    !/Content_Types|_rels\/|docProps|xl\/|mimetype/.test(start)
  );
}

function isResultFolder(path: string, { library }: Installation): boolean {
  if (!existsSync(path) || !statSync(path).isDirectory()) return false;
  return (
    existsSync(new ResultFolder(path).file("manifest")) ||
    listLibrary(library).every(({ name }) => name !== path)
  );
}

function checkScenario(scenario: Scenario): Report {
  const { name, document, systems } = scenario;
  const counts = countsOf(scenario);
  const variants = scenario.variants.map(
    (variant) => [variant, countsOf(new Scenario(document, systems, { variant }))] as const,
  );
  checkStudies(scenario);
  const groups = scenario.checks.length > 0 ? planChecks(scenario).groups : [];
  const checks = groups.flatMap(({ measurements }) => measurements.filter(({ evidence }) => evidence)).length;
  const text = [
    `${name} is a valid scenario with ${inWords({ ...counts, checks })}`,
    ...aligned(variants.map(([variant, own]) => [`variant ${variant}`, inWords(own)])),
  ];
  return {
    json: { kind: "scenario", name, counts: { ...counts, checks }, variants: Object.fromEntries(variants) },
    text: text.join("\n"),
  };
}

/** Builds the model and its starting state. */
function countsOf(scenario: Scenario): Counts {
  const simulation = new Simulation(scenario, { seed: 1, outline: true });
  const { model, observables } = simulation;
  warnOfRequirements(simulation.warnings);
  const counts: Counts = scenario.stages.length > 1 ? { stages: scenario.stages.length } : {};
  if (model.domain?.grid) counts.sites = model.domain.grid.voxels;
  for (const layer of model.hasLongStart ? [] : simulation.frame().layers) {
    if (layer.kind === "cells") counts.cells = (counts.cells ?? 0) + layer.count;
    if (layer.kind === "lattice") counts.sites = layer.owners.length;
  }
  return { ...counts, parameters: model.parameters.list().length, observables: observables.length };
}

function checkCheckpoint(path: string): Report {
  const { seed, time, series, state } = readCheckpoint(path);
  const counts = { rows: series.get("t")?.length ?? 0, arrays: state.size };
  return {
    json: { kind: "checkpoint", seed, time, counts },
    text: `${path} is an intact checkpoint at t = ${time}, with seed ${seed}, ${inWords(counts)}`,
  };
}

function checkFolder(folder: ResultFolder): Report {
  const { kind: command, ...manifest } = folder.readManifest();
  const checkpoint = findCheckpoint(folder);
  const counts = checkpoint ? { rows: checkpoint.series.get("t")?.length ?? 0 } : {};
  const saved = checkpoint ? `, with an intact checkpoint at t = ${checkpoint.time}` : "";
  return {
    json: { kind: "results", command, counts, ...manifest },
    text: `${folder.path} holds the results of "${command} ${manifest.name}" from Intima ${manifest.intima}: ${manifest.outcome}${saved}`,
  };
}
