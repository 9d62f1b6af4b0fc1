import type { Random } from "../../src/core/random.ts";
import { TIME_SLACK } from "../../src/core/scheduler.ts";
import type { Cells } from "../cells/cells.ts";
import type { Population } from "../cells/population.ts";
import { type CellState, sectionsOf } from "../cells/types.ts";
import { Chances } from "./chances.ts";
import { Dynamics } from "./dynamics.ts";
import { type Arrival, Transition } from "./transition.ts";

/** A cell that changes state this often in one step is caught in a loop. */
const MAX_ROUNDS = 4096;
/** So is one that divides this often with no time passing; it is stopped before its offspring fill the memory. */
const MAX_INSTANT_DIVISIONS = 8;

interface Rules {
  dynamics: Dynamics;
  /** Those with `after` or `rate`, which fall at their exact time within a step. */
  timed: Transition[];
  /** Those tried at the end of a step. */
  conditional: Transition[];
  chances: Chances;
  /** Whether any is by rate or by chance. */
  draws: boolean;
}

/** A cell and how much of the step it has still to live through. */
interface Pending {
  entity: number;
  left: number;
  /** Divisions in a row with no time between them. */
  streak: number;
}

interface Event extends Pending {
  transition: Transition;
}

/**
 * Takes every cell through a step. In a round, each cell lives up to its next transition or the end of the step;
 * then all the transitions are made, and those cells that have time left go round again. So cycle lengths and growth
 * rates do not depend on the step, and no cell sees what another did in the same round.
 */
export class LifeCycle {
  private readonly rules: Rules[];
  private readonly transitions: Transition[];
  private readonly timing: Random;
  private readonly axes: Random;
  private dt = 0;
  private end = 0;

  constructor(
    private readonly cells: Cells,
    private readonly population: Population,
  ) {
    this.rules = cells.states.map((state) => this.rulesOf(state));
    this.transitions = this.rules.flatMap((rules) => [
      ...rules.timed,
      ...rules.conditional,
      ...rules.chances.transitions,
    ]);
    this.timing = cells.model.world.keyedRandom("transitions");
    this.axes = cells.model.world.keyedRandom("division axes");
  }

  get isEmpty(): boolean {
    return this.transitions.length === 0 && this.rules.every((rules) => rules.dynamics.isEmpty);
  }

  advance(dt: number, count: number): void {
    const { clock } = this.cells.model.world;
    // Conditions see the time at the end of the step, as they do the fields.
    clock.time += dt;
    [this.dt, this.end] = [dt, clock.time];
    let pending: Pending[] | undefined;
    for (let round = 0; pending?.length !== 0; round++) {
      this.prepare();
      const key = count * MAX_ROUNDS + round;
      const events: Event[] = [];
      if (pending)
        for (const { entity, left, streak } of pending) this.live(entity, left, streak, key, events);
      else this.liveWholeStep(key, events);
      if (round === MAX_ROUNDS - 1 && events.length > 0) {
        const [{ entity, transition }] = events;
        throw this.cells.faultIn(
          entity,
          transition.settings,
          `there were over ${round} transitions in one step`,
        );
      }
      pending = this.carryOut(events, key).filter(({ left }) => left > 0);
    }
  }

  private prepare(): void {
    for (const { dynamics, chances } of this.rules) {
      dynamics.prepare();
      chances.prepare();
    }
    for (const transition of this.transitions) transition.prepareTrigger();
  }

  private liveWholeStep(key: number, events: Event[]): void {
    const entities = this.cells.all();
    for (let k = 0; k < entities.length; k++) this.live(entities[k], this.dt, 0, key, events);
  }

  private rulesOf(state: CellState): Rules {
    const all = sectionsOf(state, "while alive")
      .flatMap((section) => section.transitions ?? [])
      .map((settings) => new Transition(this.cells, state, settings));
    return {
      dynamics: new Dynamics(this.cells, state),
      timed: all.filter(({ trigger }) => trigger === "after" || trigger === "rate"),
      conditional: all.filter(({ trigger }) => trigger === "when"),
      chances: new Chances(
        this.cells,
        all.filter(({ trigger }) => trigger === "chance"),
      ),
      draws: all.some(({ trigger }) => trigger === "rate" || trigger === "chance"),
    };
  }

  private live(entity: number, left: number, streak: number, key: number, events: Event[]): void {
    const { cell } = this.cells;
    const rules = this.rules[cell.state[entity]];
    const random = this.timing;
    if (rules.draws) random.seek(cell.id[entity], key);
    const slack = TIME_SLACK * this.dt;
    let wait = left + slack;
    let next: Transition | undefined;
    for (let k = 0; k < rules.timed.length; k++) {
      const transition = rules.timed[k];
      if (!transition.isAllowed(entity)) continue;
      const timer = transition.timerAt(entity, left);
      const due =
        transition.trigger === "after"
          ? Math.max(0, timer - cell.timeInState[entity])
          : random.exponential() / timer;
      if (due < wait) {
        wait = due;
        next = transition;
      }
    }
    if (wait > left - slack) wait = left;
    if (wait > 0) rules.dynamics.advance(entity, this.end - left, wait);
    cell.timeInState[entity] += wait;
    cell.age[entity] += wait;
    next ??= this.firstThatHolds(rules.conditional, entity);
    // A chance is per whole step, so it is for cells that have spent the step in this state.
    if (left === this.dt) next ??= rules.chances.draw(entity, random);
    if (!next) return;
    const divisions = (wait > 0 ? 0 : streak) + (next.division ? 1 : 0);
    if (divisions > MAX_INSTANT_DIVISIONS) {
      throw this.cells.faultIn(entity, next.settings, "division repeats with no time passing");
    }
    events.push({ entity, left: left - wait, streak: divisions, transition: next });
  }

  private firstThatHolds(transitions: readonly Transition[], entity: number): Transition | undefined {
    for (let k = 0; k < transitions.length; k++) if (transitions[k].isAllowed(entity)) return transitions[k];
    return undefined;
  }

  /** Returns the cells that are left of those that had an event, new ones included. */
  private carryOut(events: readonly Event[], key: number): Pending[] {
    if (events.length === 0) return [];
    const { cells, population } = this;
    cells.entities.reserve(events.filter(({ transition }) => transition.division).length);
    for (const { division } of this.transitions) division?.prepare();
    const splits = events.map(({ entity, transition }) =>
      transition.division?.splitOf(entity, this.axes.seek(cells.cell.id[entity], key)),
    );
    const arrivals: (Pending & { arrival: Arrival })[] = [];
    for (let k = 0; k < events.length; k++) {
      const { entity, left, streak, transition } = events[k];
      const split = splits[k];
      const time = this.end - left;
      if (transition.removes) population.remove(entity, time);
      else arrivals.push({ entity, left, streak, arrival: transition.arrivals[0] });
      if (!split) continue;
      const daughter = population.divide(entity, split, time);
      arrivals.push({ entity: daughter, left, streak, arrival: transition.arrivals[1] });
    }
    const enter = population.prepareEntering();
    for (const transition of this.transitions) transition.prepareArrivals();
    for (const { entity, left, arrival } of arrivals) {
      if (arrival.state) enter(entity, arrival.state, this.end - left);
      arrival.set?.(entity);
    }
    return arrivals;
  }
}
