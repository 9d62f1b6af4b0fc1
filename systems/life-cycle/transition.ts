import { argumentBinding } from "../../src/expr/binding.ts";
import { compileSiteValue, type Prepare, type SiteValue } from "../../src/expr/compile.ts";
import { type Dimension, NUMBER, RATE, TIME } from "../../src/expr/dimension.ts";
import { add, subtract } from "../../src/expr/operations.ts";
import { read, substitute, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, pick } from "../../src/model/settings.ts";
import { type Assign, compileAssignments } from "../cells/assignment.ts";
import type { Body } from "../cells/body.ts";
import type { Cells } from "../cells/cells.ts";
import { CHANGING } from "../cells/names.ts";
import type { ArrivalSettings, TransitionSettings } from "../cells/schema.ts";
import type { CellState } from "../cells/types.ts";
import { Division } from "./division.ts";

const TIMERS = { after: TIME, rate: RATE, chance: NUMBER } satisfies Record<string, Dimension>;
export type Trigger = keyof typeof TIMERS | "when";

/** Where a cell ends up. Without a state, it stays in its own and its time there runs on. */
export interface Arrival {
  state?: CellState;
  prepareSet: Prepare<Assign>;
  set?: Assign;
}

/** One way out of one state. */
export class Transition {
  readonly trigger: Trigger;
  readonly removes: boolean;
  readonly division?: Division;
  /** For the cell, and for the new cell if it divides. */
  readonly arrivals: [own: Arrival, daughter: Arrival];

  /** The duration, rate or chance. */
  readonly timerTree?: Tree;

  private readonly body: Body;
  private readonly timer?: Expression;
  private readonly prepareTimer?: Prepare<SiteValue>;
  private readonly prepareGuard?: Prepare<SiteValue>;
  private readonly halfLeft = new Float64Array(1);
  private timerValue?: SiteValue;
  private guardValue?: SiteValue;

  constructor(
    private readonly cells: Cells,
    from: CellState,
    readonly settings: TransitionSettings,
  ) {
    const { model, scope } = cells;
    const timers = (["after", "rate", "chance"] as const).filter((key) => settings[key]);
    if (timers.length > 1) fail(settings, `a transition has one timer, but this has ${timers.join(" and ")}`);
    if (timers.length === 0 && !settings.when)
      fail(settings, 'say when this happens: give "after", "rate", "chance" or "when"');
    this.trigger = timers[0] ?? "when";
    this.timer = settings[timers[0]];
    const timer = this.timer && model.formula(this.timer, scope, TIMERS[timers[0]]);
    this.timerTree = timer && this.trigger === "rate" ? atMidpoint(model, timer) : timer;
    // The chances of a state are compiled together.
    if (this.timerTree && this.trigger !== "chance") this.prepareTimer = compileSiteValue(this.timerTree);
    this.prepareGuard = settings.when && compileSiteValue(model.formula(settings.when, scope));

    const effects = (["to", "become", "set", "divide", "remove"] as const).filter((key) => settings[key]);
    if (effects.length === 0)
      fail(settings, 'say what happens: give "to", "become", "divide", "remove" or "set"');
    this.removes = settings.remove === true;
    if (this.removes && effects.length > 1)
      fail([settings, effects[0]], `a removed cell is gone, so "${effects[0]}" has nothing to act on`, "key");
    const division = settings.divide === true ? {} : settings.divide;
    this.division = division && new Division(cells, division);
    this.body = cells.bodyOf(from);
    const restarts = effects.some((key) => key !== "set") || this.trigger === "after";
    const own = this.planArrival(from, settings, restarts);
    this.arrivals = [own, division?.daughter ? this.planArrival(from, division.daughter, true) : own];
  }

  prepareTrigger(): void {
    this.timerValue = this.prepareTimer?.();
    this.guardValue = this.prepareGuard?.();
  }

  prepareArrivals(): void {
    for (const arrival of this.arrivals) arrival.set = arrival.prepareSet();
  }

  isAllowed(entity: number): boolean {
    if (this.guardValue && !this.guardValue(entity)) return false;
    return !this.division || this.body.canDivide(entity);
  }

  /** The duration or rate, with `left` of the step to go. */
  timerAt(entity: number, left: number): number {
    this.halfLeft[0] = left / 2;
    return this.checked(entity, this.timerValue?.(entity, this.halfLeft) ?? 0);
  }

  /** Refuses a value that the timer cannot have. A negative duration is simply over. */
  checked(entity: number, value: number): number {
    if (value >= 0 || (this.trigger === "after" && value < 0)) return value;
    throw this.cells.faultIn(entity, this.timer ?? this.settings, `the value is ${value}`);
  }

  private planArrival(from: CellState, settings: ArrivalSettings, restarts: boolean): Arrival {
    const { to, become, set } = settings;
    const type =
      become === undefined ? from.type : pick(this.cells.types, become, "cell type", [settings, "become"]);
    if (type.bodyName !== from.type.bodyName) {
      fail(
        [settings, "become"],
        `a cell keeps its body, but ${from.type.name} is a ${from.type.bodyName} and ${type.name} a ${type.bodyName}`,
      );
    }
    const otherwise = become === undefined ? from : type.states[0];
    const state =
      to === undefined ? otherwise : pick(type.states, to, `state of ${type.name}`, [settings, "to"]);
    return { state: restarts ? state : undefined, prepareSet: compileAssignments(this.cells, type, set) };
  }
}

/** The clocks of a rate are read half way through the rest of the step, whose end is `t`. Argument 0 is that half. */
function atMidpoint(model: Model, rate: Tree): Tree {
  const { age, timeInState } = model.need(CHANGING);
  const half = read(argumentBinding("", TIME, 0));
  return substitute(rate, (binding) => {
    if (binding === model.time) return subtract(read(binding), half);
    return binding === age || binding === timeInState ? add(read(binding), half) : undefined;
  });
}
