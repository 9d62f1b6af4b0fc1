import { expose, transfer } from "comlink";
import { parse } from "yaml";
import { parseSeries } from "../../src/io/csv.ts";
import { openFrames, type StoredFrames } from "../../src/io/stored-frames.ts";
import type { Frame } from "../../src/model/frame.ts";
import type { ParameterInfo } from "../../src/model/parameters.ts";
import { observablesAmong, type Series } from "../../src/model/series.ts";
import { Feed, type Preview } from "./feed.ts";
import { type Description, HISTORY_FRAMES } from "./run.ts";

export interface Contents {
  description: Description;
  text: string;
  outcome: string;
  /** Why the run failed. */
  error?: string;
  parameters: ParameterInfo[];
  series: Series;
  /** Those of the frames, or of the series if the run has no frames. */
  times: number[];
  history: Frame[];
}

/** Reads a result folder. */
export class Archive {
  private readonly feed = new Feed();
  private frames!: StoredFrames;
  private times: number[] = [];

  async open(folder: string): Promise<Contents> {
    const fetchText = async (path: string): Promise<string> => {
      const response = await fetch(new URL(path.split("/").map(encodeURIComponent).join("/"), folder));
      if (!response.ok) throw new Error(`the result folder has no ${path}`);
      return response.text();
    };
    this.frames = await openFrames(fetchText);
    const [manifest, text, table] = await Promise.all(
      ["result.json", "scenario.yaml", "series.csv"].map(fetchText),
    );
    const { name, seed, outcome, error, units, columns, parameters } = JSON.parse(manifest);
    const { about, source } = parse(text);
    const series = parseSeries(table);
    if (series.t.length === 0) throw new Error("series.csv has no rows");
    this.times = this.frames.times.length > 0 ? this.frames.times : series.t;
    const end = series.t[series.t.length - 1];
    const feed = this.feed.port;
    const description = {
      name,
      about,
      source,
      seed,
      end,
      units,
      observables: observablesAmong(columns),
      feed,
    };
    const history = await this.history();
    return transfer({ description, text, outcome, error, parameters, series, times: this.times, history }, [
      feed,
    ]);
  }

  async frame(index: number): Promise<Preview> {
    if (this.frames.times.length === 0) return this.feed.send({ time: this.times[index], layers: [] });
    return this.feed.send(await this.frames.read(index));
  }

  private async history(): Promise<Frame[]> {
    const { times, boxOf, read } = this.frames;
    const onLine = [...times.keys()].filter((index) => boxOf(index)?.dimensions === 1);
    const stride = Math.ceil(onLine.length / HISTORY_FRAMES);
    return Promise.all(onLine.filter((_, k) => k % stride === 0).map(read));
  }
}

expose(new Archive());
