import { existsSync, readdirSync, rmSync } from "node:fs";
import { STAGE, STAGE_TIME } from "../../model/series.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { StageRun } from "../../model/stage-run.ts";
import { type CollectionEntry, vtkCollection, vtkParts } from "../vtk.ts";
import { flushFile, writeWhole } from "./disk.ts";
import { FILES, type ResultFolder } from "./folder.ts";

export const FRAME_FILE = /^(.+)-(\d+)\.(vt[irp])$/;
/** A collection of this many files may lag by this share between checkpoints, or writing it would take quadratic time. */
const [LONG_LIST, LAG] = [200, 0.05];

/**
 * Writes VTK frames at rows of the series: the first row in each interval of model time, and the last row of each stage.
 * Files are numbered by row, so which ones exist does not depend on where a run was stopped and resumed.
 */
export class FrameWriter {
  private readonly entries = new Map<string, CollectionEntry>();
  private readonly unflushed = new Set<string>();
  /** How many of the entries the collection has. */
  private listed = 0;

  /** A `frameInterval` of 0 means no frames. Of those already in the folder, the ones that the run has not reached go. */
  constructor(
    private readonly folder: ResultFolder,
    private readonly simulation: Simulation,
    private readonly spacing: { frameInterval: number; framesPerStage: number },
  ) {
    if (!existsSync(folder.file("frames"))) return;
    const surplus: string[] = [];
    for (const file of readdirSync(folder.file("frames"))) {
      if (!FRAME_FILE.test(file.replace(/\.part$/, ""))) continue;
      const row = Number(FRAME_FILE.exec(file)?.[2]);
      if (row < simulation.series.t.length && this.isDue(row)) this.note(file);
      else surplus.push(file);
    }
    this.writeCollection();
    for (const file of surplus) rmSync(folder.fileIn("frames", file));
  }

  /** Writes the frame of the latest row if it has one, and the world is in the state of that row. */
  update(): void {
    const { series, stage } = this.simulation;
    const row = series.t.length - 1;
    if (this.spacing.frameInterval === 0 || stage.times.at(-1) !== stage.time) return;
    if (!stage.isOver && !this.isDue(row)) return;
    const parts = vtkParts(this.simulation.frame());
    for (const { name, extension, pieces } of parts) {
      const file = `${name}-${String(row).padStart(6, "0")}.${extension}`;
      writeWhole(this.folder.fileIn("frames", file), pieces());
      this.note(file);
    }
    if (this.entries.size > this.listed * (this.listed < LONG_LIST ? 1 : 1 + LAG)) this.writeCollection();
  }

  /** Brings the collection up to date. */
  list(): void {
    if (this.entries.size > this.listed) this.writeCollection();
  }

  /** Makes the frames so far outlast a power cut. */
  flush(): void {
    for (const file of this.unflushed) flushFile(this.folder.fileIn("frames", file));
    this.unflushed.clear();
  }

  private isDue(row: number): boolean {
    const { itinerary, stage: present } = this.simulation;
    let own = row;
    for (const run of itinerary.entered) {
      const { times } = run;
      if (own >= times.length) {
        own -= times.length;
        continue;
      }
      const interval = this.intervalIn(run);
      const period = (time: number): number => Math.floor(time / interval + 1e-9);
      const endsStage = run !== present && own === times.length - 1;
      return own === 0 || endsStage || period(times[own]) > period(times[own - 1]);
    }
    return false;
  }

  private intervalIn({ stage, span, placing }: StageRun): number {
    const { frameInterval, framesPerStage } = this.spacing;
    return stage.name !== "" && span ? span / framesPerStage : frameInterval * placing.pace;
  }

  private note(file: string): void {
    const [, name, row, extension] = FRAME_FILE.exec(file) as RegExpExecArray;
    const time = this.simulation.series.t[Number(row)];
    // The last row of a stage and the first of the next have the same time, so their parts must differ.
    const stage = this.simulation.series[STAGE_TIME] ? `${this.simulation.series[STAGE][Number(row)]}-` : "";
    this.unflushed.add(file);
    this.entries.set(file, { time, file: `${FILES.frames}/${file}`, name: `${stage}${name}.${extension}` });
  }

  private writeCollection(): void {
    const entries = [...this.entries.values()].sort((a, b) => a.time - b.time || (a.file < b.file ? -1 : 1));
    writeWhole(this.folder.file("collection"), vtkCollection(entries));
    this.listed = entries.length;
  }
}
