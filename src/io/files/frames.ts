import { existsSync, readdirSync, rmSync } from "node:fs";
import type { Simulation } from "../../model/simulation.ts";
import { type CollectionEntry, vtkCollection, vtkParts } from "../vtk.ts";
import { fileName, writeWhole } from "./disk.ts";
import { FILES, type ResultFolder } from "./folder.ts";

const FRAME_FILE = /^(.+)-(\d+)\.(vt[irp])$/;

/**
 * Writes VTK frames at rows of the series: the first row in each `interval` of model time, and the last row.
 * Files are numbered by row, so which ones exist does not depend on where a run was stopped and resumed.
 */
export class FrameWriter {
  private readonly entries = new Map<string, CollectionEntry>();

  /** An `interval` of 0 means no frames. Of those already in the folder, the ones that the run has not reached go. */
  constructor(
    private readonly folder: ResultFolder,
    private readonly simulation: Simulation,
    private readonly interval: number,
  ) {
    if (!existsSync(folder.file("frames"))) return;
    for (const file of readdirSync(folder.file("frames"))) {
      if (!FRAME_FILE.test(file.replace(/\.part$/, ""))) continue;
      const row = Number(FRAME_FILE.exec(file)?.[2]);
      if (row < simulation.series.t.length && this.isDue(row)) this.note(file);
      else rmSync(folder.fileIn("frames", file));
    }
    this.writeCollection();
  }

  /** Writes the frame of the latest row if it has one, and the world is in the state of that row. */
  update(): void {
    const { series, time, finished } = this.simulation;
    const row = series.t.length - 1;
    if (this.interval === 0 || series.t[row] !== time || !(finished || this.isDue(row))) return;
    const parts = vtkParts(this.simulation.frame());
    for (const { name, extension, text } of parts) {
      const file = `${fileName(name)}-${String(row).padStart(6, "0")}.${extension}`;
      writeWhole(this.folder.fileIn("frames", file), text);
      this.note(file);
    }
    if (parts.length > 0) this.writeCollection();
  }

  private isDue(row: number): boolean {
    const { t } = this.simulation.series;
    const period = (time: number): number => Math.floor(time / this.interval + 1e-9);
    return row === 0 || period(t[row]) > period(t[row - 1]);
  }

  private note(file: string): void {
    const [, name, row, extension] = FRAME_FILE.exec(file) as RegExpExecArray;
    const time = this.simulation.series.t[Number(row)];
    this.entries.set(file, { time, file: `${FILES.frames}/${file}`, name: `${name}.${extension}` });
  }

  private writeCollection(): void {
    const entries = [...this.entries.values()].sort((a, b) => a.time - b.time || (a.file < b.file ? -1 : 1));
    writeWhole(this.folder.file("collection"), vtkCollection(entries));
  }
}
