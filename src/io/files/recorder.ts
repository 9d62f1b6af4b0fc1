import { rmSync } from "node:fs";
import { LENGTH, TIME } from "../../expr/dimension.ts";
import { encodeCheckpoint } from "../../model/checkpoint.ts";
import type { StageMoment, Units } from "../../model/frame.ts";
import type { Column } from "../../model/observables.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { Box } from "../../numerics/grid.ts";
import { csvLine, csvTable, seriesCsv, seriesRow } from "../csv.ts";
import { distinctNames } from "../file-names.ts";
import { describeLayers } from "../layer-descriptions.ts";
import { piffOf } from "../piff.ts";
import type { Provenance } from "../provenance.ts";
import type { StageDescription } from "../stored-frames.ts";
import { appendWhole, writeWhole } from "./disk.ts";
import type { Manifest, Opening, ResultFolder } from "./folder.ts";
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
  /** The scenario's `time.end` as it was written, before --until took its place. */
  ownEnd: number | string | null;
}

/** How a run stood when it was last saved. */
export interface Ending {
  outcome: string;
  stateHash?: string;
  error?: string;
}

export interface RunManifest extends Manifest, ModelDescription {
  seed: number;
  time: number;
  box?: Box;
  stage?: StageMoment;
  stages?: StageDescription[];
  recording: Recording;
}

/** Keeps a result folder up to date with a run, from whatever point the run is at. It must hold the run's opening. */
export class RunRecorder {
  ending: Ending = { outcome: "running" };

  private readonly frames: FrameWriter;

  constructor(
    readonly folder: ResultFolder,
    readonly simulation: Simulation,
    readonly recording: Recording,
  ) {
    // The report and the last lattice of an earlier part of the run would no longer be true.
    for (const file of ["report", "lattice"] as const) rmSync(folder.file(file), { force: true });
    this.frames = new FrameWriter(folder, simulation, recording);
    writeWhole(folder.file("series"), seriesCsv(simulation.series, recording.lateColumns));
    this.frames.update();
    simulation.onRecord = () => {
      const { series } = simulation;
      appendWhole(folder.file("series"), csvLine(seriesRow(series, series.t.length - 1)));
      if (simulation.stage.times.length === 1) this.writeManifest(this.ending);
      this.frames.update();
    };
  }

  /** Call this between steps. The checkpoint follows the rest, so it is never ahead of the other files. */
  save(outcome = this.simulation.outcome): void {
    if (this.simulation.finished) this.writeEnd();
    else this.frames.flush();
    this.frames.list();
    this.writeTables();
    writeWhole(this.folder.file("checkpoint"), encodeCheckpoint(this.simulation.checkpoint()), {
      flush: true,
    });
    this.writeManifest({ outcome, stateHash: this.simulation.stateHash() });
  }

  /** The world stopped in the middle of a tick, so the last checkpoint stays as it is. */
  saveFailure(error: string): void {
    this.ending = { outcome: "failed", error };
    this.frames.list();
    this.writeTables();
    this.writeManifest(this.ending);
  }

  private writeEnd(): void {
    this.frames.update();
    const piff = piffOf(this.simulation.frame());
    if (piff !== undefined) writeWhole(this.folder.file("lattice"), piff);
  }

  private writeTables(): void {
    const fileName = distinctNames();
    for (const table of this.simulation.tables())
      writeWhole(
        this.folder.fileIn("tables", `${fileName(table.name)}.csv`),
        csvTable(table.columns, table.rows()),
      );
  }

  private writeManifest(ending: Ending): void {
    this.ending = ending;
    this.folder.writeManifest(manifestOf(this.simulation, this.recording, ending));
  }
}

/** All that it takes to make the run again from its start. */
export function openingOf(simulation: Simulation, recording: Recording): Opening {
  const manifest = manifestOf(simulation, recording, { outcome: "running" });
  return (folder) => {
    folder.writeScenario(simulation.scenario.name, simulation.replayable);
    folder.writeManifest(manifest);
  };
}

function manifestOf(
  simulation: Simulation,
  recording: Recording,
  ending: Ending,
): Omit<RunManifest, "format" | "intima"> & Record<string, unknown> {
  const { box, layers, look, stage } = simulation.frame();
  return {
    kind: "run",
    name: simulation.scenario.name,
    ...ending,
    seed: simulation.seed,
    time: simulation.time,
    stage,
    ...describeModel(simulation),
    warnings: simulation.warnings,
    budgets: simulation.budgets(),
    invariants: ending.outcome === "running" || ending.error ? undefined : simulation.invariants(),
    box,
    layers: describeLayers(layers),
    look,
    stages: describeStages(simulation),
    recording,
  };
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
    return [{ name, units, start, pace, end, firstRow, box, layers: describeLayers(layers), look }];
  });
  return described.length > 0 ? described : undefined;
}
