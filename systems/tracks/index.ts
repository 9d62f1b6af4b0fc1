import * as z from "zod";
import { Track } from "../../components/track.ts";
import { siteBinding } from "../../src/expr/binding.ts";
import { LENGTH, NUMBER, SPEED, TIME } from "../../src/expr/dimension.ts";
import { expression, fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { CELLS, type Cells } from "../cells/cells.ts";

/** Follows every cell as a time-lapse film would, and gives its path length, speed and persistence. */
export const tracksSystem = defineSystem({
  name: "tracks",
  keys: {
    tracks: z
      .strictObject({
        interval: expression.describe("The time between samples; a whole number of ticks"),
        from: expression.optional().describe("No sample is taken before this. Default: 0"),
      })
      .optional()
      .describe("Lets expressions read track.length, track.speed and track.persistence"),
  },

  declare(model, { tracks: settings }) {
    if (!settings) return;
    const cells = model.find(CELLS) ?? fail(settings, 'there are no cells: add a type under "cells"', "key");
    const interval = model.constant(settings.interval, TIME, { must: "positive" });
    const track = cells.entities.columns(Track);
    const duration = (entity: number): number => Math.max(track.samples[entity] - 1, 1) * interval;
    for (const binding of [
      siteBinding("track.length", LENGTH, (entity) => track.distance[entity]),
      siteBinding("track.speed", SPEED, (entity) => track.distance[entity] / duration(entity)),
      siteBinding(
        "track.persistence",
        NUMBER,
        (entity) => track.cosines[entity] / (track.turns[entity] || 1),
      ),
    ])
      cells.scope.defineWeakly(binding.name, binding);
  },

  build(model, { tracks: settings }) {
    if (!settings) return;
    const cells = model.need(CELLS);
    const { clock } = model.world;
    const interval = model.constant(settings.interval, TIME, { must: "positive" });
    const ticks = Math.round(interval / clock.tickLength);
    if (Math.abs(interval / clock.tickLength - ticks) > 1e-9 * ticks)
      fail(settings.interval, `this must be a whole number of ticks of ${clock.tickLength}`);
    const from = settings.from ? model.constant(settings.from, TIME, { must: "zero or more" }) : 0;

    const sampleAt = (time: number): void => {
      const count = Math.round(time / interval);
      const slack = 1e-6 * clock.tickLength;
      if (Math.abs(time - count * interval) < slack && time > from - slack) sample(cells);
    };
    model.schedule({ name: "tracks", phase: "supply", advance: (dt) => sampleAt(clock.time + dt) });
    model.onStart(() => sampleAt(0));
  },
});

function sample(cells: Cells): void {
  const { entities, position, departure } = cells;
  const track = entities.columns(Track);
  for (const entity of cells.all()) {
    const x = position.x[entity] - departure.x[entity];
    const y = position.y[entity] - departure.y[entity];
    const z = position.z[entity] - departure.z[entity];
    const [dx, dy, dz] = [x - track.x[entity], y - track.y[entity], z - track.z[entity]];
    const distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
    [track.x[entity], track.y[entity], track.z[entity]] = [x, y, z];
    if (track.samples[entity]++ === 0 || distance === 0) continue;
    if (track.distance[entity] > 0) {
      const along = dx * track.headingX[entity] + dy * track.headingY[entity] + dz * track.headingZ[entity];
      track.cosines[entity] += along / distance;
      track.turns[entity]++;
    }
    track.distance[entity] += distance;
    track.headingX[entity] = dx / distance;
    track.headingY[entity] = dy / distance;
    track.headingZ[entity] = dz / distance;
  }
}
