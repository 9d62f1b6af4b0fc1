import type { Overrides } from "../model/loading/scenario.ts";
import type { CarriedFile } from "./readers/carried-file.ts";

/** All that fixes a live run in the viewer. */
export interface Setup {
  /** What to call a scenario that does not name itself. */
  name: string;
  text: string;
  /** By path, the files that the text names. */
  files?: Readonly<Record<string, CarriedFile>>;
  overrides: Overrides;
  /** Default: a fresh one. */
  seed?: number;
}

/** What the viewer shows first: a scenario, the finished run in `REPLAY_FOLDER`, or else the gallery. */
export interface Opening {
  setup?: Setup;
  replay?: true;
}

/** Both stand beside the viewer's page. */
export const OPENING_FILE = "opening.json";
export const REPLAY_FOLDER = "run";
