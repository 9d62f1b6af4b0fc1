import library from "virtual:library";
import { expose, transfer } from "comlink";
import { stringify } from "yaml";
import { createSimulation, parseScenario, type Series, type Simulation } from "../../entry/index.ts";
import { InputError, unknownName } from "../../src/core/errors.ts";
import { usualThreads } from "../../src/core/threads/team.ts";
import { LENGTH, TIME } from "../../src/expr/dimension.ts";
import type { Setup } from "../../src/io/opening.ts";
import type { CarriedFile } from "../../src/io/readers/carried-file.ts";
import type { Frame } from "../../src/model/frame.ts";
import { type FileSource, LocatedError } from "../../src/model/loading/document.ts";
import type { ParameterInfo } from "../../src/model/parameters.ts";
import { copied, Feed, type Preview } from "./feed.ts";
import { type Description, type Fault, HISTORY_FRAMES } from "./run.ts";

/** What is new since the last report. */
export interface Progress {
  ticks: number;
  /** The ticks of the whole run, if all stages had as many as the present one. */
  pace: number;
  outcome: string;
  warnings: string[];
  parameters: ParameterInfo[];
  rows: Series;
  frame: Preview;
  history: Frame[];
}

export interface Started {
  description: Description;
  variants: readonly string[];
  progress: Progress;
}

export type Answer<T> = T | { fault: Fault };

/** A report is due after this much stepping, or after so many times the cost of making one. */
const REPORT_MS = 30;
const WORK_PER_REPORT = 4;
const THREADS = globalThis.crossOriginIsolated ? usualThreads(navigator.hardwareConcurrency) : 1;

/** One simulation, driven from the page. */
export class Engine {
  private readonly feed = new Feed();
  private simulation!: Simulation;
  private rowsSent = 0;
  private reportCost = 0;
  private readonly history: Frame[] = [];
  private nextInHistory = 0;
  private hasFailed = false;

  start({ name, text, files = {}, overrides, seed }: Setup): Answer<Started> {
    try {
      const document = parseScenario(text, `${name}.yaml`, sourceAmong(files));
      this.simulation = createSimulation(document, { ...overrides, seed, threads: THREADS });
      this.keepHistory();
      const started = { description: this.describe(), variants: this.simulation.scenario.variants };
      return transfer({ ...started, progress: this.report(0) }, [this.feed.port]);
    } catch (error) {
      return { fault: faultOf(error) };
    }
  }

  /** Makes the changes, then takes at least one tick and at most `ticks`. */
  advance(ticks: number, changes: Readonly<Record<string, number>>): Answer<Progress> {
    const { simulation } = this;
    const due = performance.now() + Math.max(REPORT_MS, WORK_PER_REPORT * this.reportCost);
    try {
      for (const [name, value] of Object.entries(changes)) simulation.setParameter(name, value);
      let taken = 0;
      do {
        simulation.step();
        this.keepHistory();
      } while (++taken < ticks && !simulation.stage.isOver && performance.now() < due);
      return this.report(taken);
    } catch (error) {
      this.hasFailed = true;
      return { fault: faultOf(error) };
    }
  }

  /** The scenario with every change so far, under a comment that says how to repeat the run. */
  replayable(file: string): string {
    const { replayable, scenario, seed, time } = this.simulation;
    const command = `# intima run ${file} --seed ${seed}`;
    const heading = this.hasFailed
      ? command
      : `${command} --until ${time}\n# gives the state hash ${this.simulation.stateHash()}`;
    const named = { format: replayable.format, name: scenario.name, ...replayable };
    return `${heading}\n${stringify(named, { aliasDuplicateObjects: false, lineWidth: 0, doubleQuotedAsJSON: true })}`;
  }

  private describe(): Description {
    const { scenario, itinerary, observables, seed, end } = this.simulation;
    const model = itinerary.reference;
    return {
      name: scenario.name,
      about: scenario.settings.about,
      source: scenario.settings.source,
      seed,
      end,
      units: { length: model.units.label(LENGTH), time: model.units.label(TIME) },
      observables: [...observables],
      feed: this.feed.port,
    };
  }

  private keepHistory(): void {
    const { model, time, end, isOver } = this.simulation.stage;
    if (model.domain?.dimensions !== 1 || (time < this.nextInHistory && !isOver)) return;
    this.history.push(copied(this.simulation.frame()));
    this.nextInHistory = isOver ? 0 : time + end / HISTORY_FRAMES;
  }

  private report(ticks: number): Progress {
    const started = performance.now();
    const { series, outcome, warnings, stage, scenario } = this.simulation;
    const columns = Object.entries(series).map(([name, values]) => [name, values.slice(this.rowsSent)]);
    const frame = this.feed.send(this.simulation.frame());
    this.rowsSent = series.t.length;
    this.reportCost = performance.now() - started;
    return {
      ticks,
      pace: (scenario.stages.length * stage.end) / stage.model.world.clock.tickLength,
      outcome,
      warnings,
      parameters: this.simulation.parameters(),
      rows: Object.fromEntries(columns),
      frame,
      history: this.history.splice(0),
    };
  }
}

function sourceAmong(files: Readonly<Record<string, CarriedFile>>): FileSource {
  return (path, kind) => {
    if (Object.hasOwn(files, path)) return files[path];
    if (kind === "scenario") {
      const names = library.map(({ name }) => name);
      if (names.includes(path)) return { text: library[names.indexOf(path)].text };
      throw new InputError(unknownName("scenario", path, names));
    }
    throw new InputError(`${path} did not come with this page: write its text under "files"`);
  };
}

function faultOf(error: unknown): Fault {
  if (!(error instanceof LocatedError))
    return { message: error instanceof Error ? error.message : String(error) };
  return { message: error.reason, line: error.position?.line, column: error.position?.column };
}

expose(new Engine());
