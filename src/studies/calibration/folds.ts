import { InputError } from "../../core/errors.ts";
import type { CalibrationSettings } from "../../model/studies/calibration.ts";
import type { Measured } from "./layout.ts";
import type { Reading, Site } from "./problem.ts";

/** Readings that cross-validation leaves out together. */
export interface Fold {
  name: string;
  holds(reading: Reading, site: Site, track: Measured): boolean;
}

const TIME_FOLDS = 5;

export function foldsOf(tracks: readonly Measured[], by: CalibrationSettings["cross_validate"]): Fold[] {
  if (!by) return [];
  const sites = tracks.flatMap((track) => track.sites);
  const times = [...new Set(sites.map(({ time }) => time))].sort((a, b) => a - b);
  // Consecutive times go together, since a time is easy to foretell from its neighbours.
  const blockOf = (time: number): number => Math.floor((times.indexOf(time) * TIME_FOLDS) / times.length);
  const spans = new Map(
    times.map((time) => {
      const block = times.filter((other) => blockOf(other) === blockOf(time));
      return [time, block.length === 1 ? `t = ${time}` : `t = ${block[0]} to ${block.at(-1)}`];
    }),
  );
  const nameOf = ({ replicate }: Reading, { time }: Site, { experiment }: Measured): string =>
    by === "replicates" ? `replicate ${replicate}` : by === "times" ? String(spans.get(time)) : experiment;

  const names = new Set(
    tracks.flatMap((track) =>
      track.sites.flatMap((site) => site.readings.map((own) => nameOf(own, site, track))),
    ),
  );
  if (names.size < 2) throw new InputError(`the data need at least two ${by} for one to be left out`);
  return [...names].map((name) => ({ name, holds: (...where) => nameOf(...where) === name }));
}
