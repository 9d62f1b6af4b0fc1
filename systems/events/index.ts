import * as z from "zod";
import { identifier } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { Agenda } from "./agenda.ts";
import { Event } from "./event.ts";
import { eventSchema } from "./schema.ts";

const EVENTS = defineService<readonly Event[]>("events");

/** Sudden changes to globals and fields. It comes after the systems that make the starting state. */
export const eventsSystem = defineSystem({
  name: "events",
  keys: {
    events: z
      .record(identifier, eventSchema)
      .optional()
      .describe(
        "What happens at set times or when a condition becomes true. Each name counts how often it has",
      ),
  },

  declare(model, { events = {} }) {
    const list = Object.entries(events).map(([name, settings]) => new Event(model, name, settings));
    if (list.length > 0) model.provide(EVENTS, list);
  },

  build(model) {
    const events = model.find(EVENTS);
    if (!events) return;
    for (const event of events) event.build();

    const agenda = new Agenda(model, events);
    model.world.clock.interruptions = agenda;
    const changes = events.flatMap(({ assignments }) => assignments);
    model.onStart(
      () => agenda.attend(),
      () => ({
        changes,
        reads: changes.map(({ tree }) => tree),
        begin(adjoint): void {
          for (const event of events) event.follow(adjoint);
        },
      }),
    );
    model.tables.push({ name: "events", columns: ["t", "event"], rows: () => agenda.rows() });
  },
});
