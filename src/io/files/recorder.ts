import { existsSync, rmSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import { LENGTH, TIME } from "../../expr/dimension.ts";
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint } from "../../model/checkpoint.ts";
import type { Layer, StageMoment, Units } from "../../model/frame.ts";
import type { Column } from "../../model/observables.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { Box } from "../../numerics/grid.ts";
import { csvLine, csvTable, seriesCsv, seriesRow } from "../csv.ts";
import { piffOf } from "../piff.ts";
import type { Provenance } from "../provenance.ts";
import type { StageDescription } from "../stored-frames.ts";
import type { LayerDescription } from "../vtk.ts";
import { appendText, fileName, readBytes, writeWhole } from "./disk.ts";
import type { Manifest, ResultFolder } from "./folder.ts";
import { FrameWriter } from "./frames.ts";

/** How a run is recorded. A resumed run keeps these. */
export interface Recording {
  /** Model time between frames, or 0 for none. */
  frameInterval: number;
  /** Into how many intervals they divide a stage that has a length of its own. */
  framesPerStage: number;
  /** The names of the systems that came from plugins. */
  plugins: readonly string[];
  provenance: Provenance;
  /** The columns that a resume added, which lack the earlier rows. */
  lateColumns: readonly string[];
}

/** How a run stood when it was last saved. */
export interface Ending {
  outcome: string;
  stateHash?: string;
  error?: string;
}

export interface RunManifest extends Manifest, Recording, ModelDescription {
  seed: number;
  time: number;
  box?: Box;
  stage?: StageMoment;
  stages?: StageDescription[];
}

/** Keeps a result folder up to date with a run, from whatever point the run is at. */
export class RunRecorder {
  ending: Ending = { outcome: "running" };

  private readonly frames: FrameWriter;

  constructor(
    readonly folder: ResultFolder,
    readonly simulation: Simulation,
    readonly recording: Recording,
  ) {
    this.writeManifest(this.ending);
    // The report and the last lattice of an earlier part of the run would no longer be true.
    for (const file of ["report", "lattice"] as const) rmSync(folder.file(file), { force: true });
    folder.writeScenario(simulation.scenario.name, simulation.replayable);
    writeWhole(folder.file("series"), seriesCsv(simulation.series, recording.lateColumns));
    this.frames = new FrameWriter(folder, simulation, recording);
    this.frames.update();
    simulation.onRecord = () => {
      const { series } = simulation;
      appendText(folder.file("series"), csvLine(seriesRow(series, series.t.length - 1)));
      if (simulation.stage.times.length === 1) this.writeManifest(this.ending);
      this.frames.update();
    };
  }

  /** Call this between steps. The checkpoint follows the rest, so it is never ahead of the other files. */
  save(outcome = this.simulation.outcome): void {
    if (this.simulation.finished) this.writeEnd();
    this.writeTables();
    writeWhole(this.folder.file("checkpoint"), encodeCheckpoint(this.simulation.checkpoint()), {
      flush: true,
    });
    this.writeManifest({ outcome, stateHash: this.simulation.stateHash() });
  }

  /** The world stopped in the middle of a tick, so the last checkpoint stays as it is. */
  saveFailure(error: string): void {
    this.ending = { outcome: "failed", error };
    this.writeTables();
    this.writeManifest(this.ending);
  }

  private writeEnd(): void {
    this.frames.update();
    const piff = piffOf(this.simulation.frame());
    if (piff !== undefined) writeWhole(this.folder.file("lattice"), piff);
  }

  private writeTables(): void {
    for (const table of this.simulation.tables())
      writeWhole(
        this.folder.fileIn("tables", `${fileName(table.name)}.csv`),
        csvTable(table.columns, table.rows()),
      );
  }

  private writeManifest(ending: Ending): void {
    this.ending = ending;
    const { simulation } = this;
    const { box, layers, look, stage } = simulation.frame();
    this.folder.writeManifest({
      kind: "run",
      name: simulation.scenario.name,
      ...ending,
      seed: simulation.seed,
      time: simulation.time,
      stage,
      ...describeModel(simulation),
      budgets: simulation.budgets(),
      box,
      layers: layers.map(describeLayer),
      look,
      stages: describeStages(simulation),
      ...this.recording,
    });
  }
}

export interface ModelDescription {
  units: Units;
  columns: Column[];
  parameters: { name: string; value: number; unit: string }[];
}

/** What a reader needs to make sense of a run's numbers. */
export function describeModel(simulation: Simulation): ModelDescription {
  const model = simulation.itinerary.reference;
  return {
    units: { length: model.units.label(LENGTH), time: model.units.label(TIME) },
    columns: [...simulation.columns],
    parameters: simulation.parameters().map(({ name, value, unit }) => ({ name, value, unit })),
  };
}

/** The recorded stages that a run has reached. */
function describeStages({ itinerary }: Simulation): StageDescription[] | undefined {
  let rows = 0;
  const described = itinerary.entered.flatMap((run) => {
    const { stage, box, layers, look } = run.frame();
    if (!stage || run.times.length === 0) return [];
    const { name, units, end } = stage;
    const { start, pace } = run.placing;
    const firstRow = rows;
    rows += run.times.length;
    return [{ name, units, start, pace, end, firstRow, box, layers: layers.map(describeLayer), look }];
  });
  return described.length > 0 ? described : undefined;
}

export function describeLayer(layer: Layer): LayerDescription {
  const { kind, name } = layer;
  if (kind === "field") return { kind, name, unit: layer.unit, about: layer.about };
  if (kind === "vectors") return { kind, name, unit: layer.unit, components: layer.components.length };
  const file = fileName(name);
  if (kind === "tubes" || kind === "quads") {
    const quantities = layer.quantities.map(({ values: _, ...rest }) => rest);
    if (kind === "quads") return { kind, name, file, isBody: layer.isBody, quantities };
    return { kind, name, file, parts: layer.parts.names, quantities };
  }
  if (kind !== "cells") return { kind, name, file };
  const properties = layer.properties.map(({ values: _, ...rest }) => rest);
  return { kind, name, file, properties, colours: layer.colours };
}

export function readCheckpoint(path: string): Checkpoint {
  const bytes = readBytes(path);
  try {
    return decodeCheckpoint(bytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

/** The checkpoint of a run's folder, unless the run stopped before it had written one. */
export function findCheckpoint(folder: ResultFolder): Checkpoint | undefined {
  const path = folder.file("checkpoint");
  return existsSync(path) ? readCheckpoint(path) : undefined;
}
