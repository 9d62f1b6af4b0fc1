import { call, type Formula, named, numeral } from "../../src/io/readers/sbml/formula.ts";
import type { Data } from "../../src/model/loading/overlay.ts";
import { interferenceIn, jumpsOf } from "./changes.ts";
import type { Equations } from "./equations.ts";

/** Writes the names and formulas of a network in a scenario's words. */
export interface Writer {
  /** How many of the network's units of time go into one of the scenario's. */
  readonly pace: number;
  nameOf(id: string): string;
  text(formula: Formula): string;
  keyed<T>(entries: Iterable<readonly [string, T]>, write: (value: T) => unknown): Data;
}

/** The entries of `events` for a stirred network. */
export function stirredEvents(equations: Equations, { pace, nameOf, text, keyed }: Writer): Data {
  const touched = interferenceIn(equations);
  const entries = equations.model.events.map((event, k) => {
    const { delay, isPersistent, usesTriggerValues } = event;
    const { trigger, values } = touched[k];
    // With no delay, an event of ours settles both its condition and its values when it falls due, or neither.
    const waits = delay ?? (trigger && values && isPersistent !== usesTriggerValues ? numeral(0) : undefined);
    const isFirm = waits || values ? usesTriggerValues : trigger && isPersistent;
    const written = {
      when: text(event.trigger),
      repeat: true,
      ...(!event.atStart && { at_start: false }),
      ...(waits && { delay: text(pace === 1 ? waits : call("/", waits, numeral(pace))) }),
      ...(waits && !isPersistent && { lapses: true }),
      ...(isFirm && { firm: true }),
      set: keyed(jumpsOf(event, equations), text),
    };
    return [nameOf(event.id), written];
  });
  return Object.fromEntries(entries);
}

/** In a cell, a variable of the event's name says whether its trigger held, and two transitions follow the trigger. */
export function cellEvents(
  equations: Equations,
  { nameOf, text, keyed }: Writer,
): { variables: Data; transitions: Data[] } {
  const { events } = equations.model;
  const touched = interferenceIn(equations);
  const transitions = events.flatMap((event, k) => {
    const { id, trigger } = event;
    if (event.delay) event.fail(`the delay of "${id}" is supported in a stirred network, not in cells`);
    if ((touched[k].trigger && event.isPersistent) || (touched[k].values && event.usesTriggerValues))
      event.fail(
        `other events change what "${id}" reads, which is supported in a stirred network, not in cells`,
      );

    const held = named(id);
    return [
      {
        when: text(call("and", trigger, call("not", held))),
        set: { ...keyed(jumpsOf(event, equations), text), [nameOf(id)]: 1 },
      },
      { when: text(call("and", held, call("not", trigger))), set: { [nameOf(id)]: 0 } },
    ];
  });
  const starts = events.map(({ id, atStart, trigger }) => [id, atStart ? numeral(0) : trigger] as const);
  return { variables: keyed(starts, (start) => ({ initial: text(start) })), transitions };
}
