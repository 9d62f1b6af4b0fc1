import { World } from "../core/world.ts";
import { uniformBinding } from "../expr/binding.ts";
import { Checker } from "../expr/checker.ts";
import { compileValue } from "../expr/compile.ts";
import { type Dimension, TIME, unknownDimension } from "../expr/dimension.ts";
import { Scope } from "../expr/scope.ts";
import { type Binding, bindingsOf, type Term, type Tree, varies } from "../expr/tree.ts";
import { dimensionOf, parseUnit } from "../expr/unit.ts";
import { type UnitKind, WorkingUnits } from "../expr/working-units.ts";
import type { Box } from "../numerics/grid.ts";
import type { Reverse, ReversibleProcess } from "./adjoint/contract.ts";
import { Domain } from "./domain.ts";
import { Files } from "./files.ts";
import type { Layer, RunTable } from "./frame.ts";
import { Handover, type Inheritance } from "./handover.ts";
import { Definitions } from "./language/definitions.ts";
import { defineLineReductions } from "./language/lines.ts";
import { defineRandomness } from "./language/randomness.ts";
import { defineReductions } from "./language/reductions.ts";
import { defineWallReductions } from "./language/surfaces.ts";
import { defineTables } from "./language/tables.ts";
import type { CoreSettings } from "./loading/schema.ts";
import { Parameters, type Timing } from "./parameters.ts";
import { Requirements } from "./requirements.ts";
import { blame, type Expression, fail, type Place, placeText, ScenarioError } from "./settings.ts";
import type { Service, System } from "./system.ts";

export interface FormulaOptions {
  /** Default: "live". */
  timing?: Timing;
  /** Allows random draws. They are always allowed at the start. */
  draws?: boolean;
}

const RULES = {
  finite: () => true,
  positive: (value) => value > 0,
  "zero or more": (value) => value >= 0,
  whole: (value) => Number.isInteger(value) && value >= 0,
  "positive whole": (value) => Number.isInteger(value) && value > 0,
} satisfies Record<string, (value: number) => boolean>;

export interface ConstantOptions {
  must?: keyof typeof RULES;
  /** Default: "fixed". */
  timing?: Timing;
}

/** What systems build on: the world, the names and units of the scenario, and the lists of what they add. */
export class Model {
  readonly world: World;
  readonly units = new WorkingUnits();
  /** The names that can be read anywhere. Other scopes descend from it. */
  readonly scope = new Scope("cannot be read here");
  /** What expressions read as `t`. */
  readonly time: Binding = uniformBinding("t", TIME, () => this.world.clock.time);
  readonly parameters: Parameters;
  readonly files: Files;
  readonly requirements: Requirements;
  readonly domain?: Domain;
  /** Present in a stage. */
  readonly handover?: Handover;

  readonly startActions: (() => void)[] = [];
  readonly startReverses: ((() => Reverse) | undefined)[] = [];
  readonly processes: ReversibleProcess[] = [];
  readonly invariants = new Map<string, () => string | undefined>();
  /** Each says what to beware of in the present state, if anything, with any figures in brackets. */
  readonly warnings: (() => string | undefined)[] = [];
  readonly layers: (() => Layer | Layer[])[] = [];
  readonly tables: RunTable[] = [];
  /** The series of a scenario that names no observables, as expressions. */
  readonly defaultObservables = new Map<string, string>();
  /** By path, what stands at the top of a file with stages and cannot be read in this one. */
  readonly misfits = new Map<string, ScenarioError>();
  /** In a model without a domain, a system sets this to the box in which its layers are laid out. */
  diagram?: Box;
  /** A system sets this to end the run after the present tick. */
  outcome?: string;
  /** Set by a system whose starting state takes a run of its own, which an `outline` leaves out. */
  hasLongStart = false;

  readonly definitions: Definitions;
  private readonly services = new Map<Service<unknown>, unknown>();

  constructor(settings: CoreSettings, systems: readonly System[], seed: number, inheritance?: Inheritance) {
    for (const [kind, unit] of Object.entries(settings.units ?? {})) {
      blame([settings, "units", kind], () => this.units.choose(kind as UnitKind, parseUnit(unit)));
    }
    this.scope.define("t", "the time", this.time);
    this.parameters = new Parameters(settings.parameters, this.units, this.scope);
    if (inheritance) {
      const changed = Object.entries(inheritance.values).filter(
        ([name]) => !Object.hasOwn(inheritance.own.parameters ?? {}, name),
      );
      this.parameters.assign(Object.fromEntries(changed));
      this.handover = new Handover(this, inheritance);
    }
    this.definitions = new Definitions(settings.definitions, this.scope);
    this.requirements = new Requirements(this, settings.require);
    this.requirements.review();
    this.files = new Files(settings.files);
    defineTables(this, settings.tables);

    const tick = this.constant(settings.time.step as Expression, TIME, { must: "positive" });
    this.world = new World(seed, tick, this.handover?.previous && `${inheritance?.name}/`);
    this.world.state.keep("parameters", this.parameters.values);
    defineRandomness(this.scope, this.world);
    this.domain = settings.domain && new Domain(this, settings.domain);
    defineReductions(this.scope, this.domain);
    defineLineReductions(this.scope, this.domain);
    defineWallReductions(this.scope, this.domain);

    for (const system of systems) system.declare?.(this, settings);
    for (const system of systems) system.build?.(this, settings);
  }

  /** Called when all expressions have been read. */
  complete(): void {
    this.definitions.checkUnused(this);
    this.world.state.close();
  }

  /** Reads a setting that all stages share, and that need not make sense in each of them. */
  unlessMisfit<T>(place: Place, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof ScenarioError) || !this.handover || this.handover.isOwn(place)) throw error;
      this.misfits.set(placeText(place), error);
      return undefined;
    }
  }

  /** Checks an expression's names against a scope, and its units against `dimension` if one is given. */
  term(written: Expression, scope: Scope, dimension?: Dimension, options: FormulaOptions = {}): Term {
    const { timing = "live", draws = timing === "start" } = options;
    const checker = new Checker(scope, this.units, draws);
    const term = blame(written, () => {
      const syntax = checker.parse(written.text);
      return dimension ? checker.expect(syntax, dimension) : checker.check(syntax);
    });
    this.parameters.noteUse(term.tree, timing);
    return term;
  }

  /** The tree of `term`, ready for the functions of expr/compile.ts. */
  formula(written: Expression, scope: Scope, dimension?: Dimension, options?: FormulaOptions): Tree {
    return this.term(written, scope, dimension, options).tree;
  }

  /** An expression that has one value for the whole model, which may change with time. */
  value(written: Expression, dimension?: Dimension, options?: FormulaOptions): () => number {
    return this.compileUniform(written, this.formula(written, this.scope, dimension, options));
  }

  compileUniform(place: Place, tree: Tree): () => number {
    const local = [...bindingsOf([tree], "visible")].find((binding) => binding.varies);
    if (local) fail(place, `one value is needed here, but ${local.name} varies from place to place`);
    return compileValue(tree);
  }

  /** An expression of parameters alone, evaluated now. */
  constant(
    written: Expression,
    dimension?: Dimension,
    { must = "finite", timing = "fixed" }: ConstantOptions = {},
  ): number {
    const tree = this.formula(written, this.scope, dimension, { timing, draws: false });
    this.requireConstant(written, tree);
    const exact = compileValue(tree)();
    // 0.3 / 0.1 is meant as 3.
    const isNearlyWhole =
      must.endsWith("whole") && Math.abs(exact - Math.round(exact)) < 1e-9 * Math.abs(exact);
    const value = isNearlyWhole ? Math.round(exact) : exact;
    if (!Number.isFinite(value) || !RULES[must](value)) {
      const wanted = must === "zero or more" ? must : `a ${must} number`;
      fail(written, `this must be ${wanted}, but it is ${value}`);
    }
    return value;
  }

  /** Whether a tree depends on parameters alone, and so is the same at every site and time. */
  isConstant(tree: Tree): boolean {
    return !varies(tree) && [...bindingsOf([tree])].every((binding) => this.parameters.has(binding));
  }

  requireConstant(place: Place, tree: Tree, allowed: readonly Binding[] = []): void {
    for (const binding of bindingsOf([tree])) {
      if (this.parameters.has(binding) || allowed.includes(binding)) continue;
      fail(place, `this is settled before the run starts, so it cannot depend on ${binding.name}`);
    }
  }

  /** The dimension of a variable whose settings may have a `unit`, which has to be the working unit of its kind. */
  declaredDimension(settings: { unit?: string }): Dimension {
    if (settings.unit === undefined) return unknownDimension();
    const unit = blame([settings, "unit"], () => parseUnit(settings.unit ?? ""));
    if (Math.abs(this.units.convert({ value: 1, unit }) - 1) > 1e-12) {
      const working = this.units.label(unit.dimension) || "1";
      fail(
        [settings, "unit"],
        `the scenario computes such values in ${working}: use that here, or choose ${unit.text} under "units"`,
      );
    }
    return dimensionOf(unit);
  }

  /** The domain, or an error that says what needs one. Its walls may move only if the caller can follow them. */
  needDomain(place: Place, { mayMove = false }: { mayMove?: boolean } = {}): Domain {
    if (this.domain?.moving && !mayMove)
      fail(place, 'this needs a domain that stays as it is, but the domain is "moving"', "key");
    return this.domain ?? fail(place, 'this needs space: add a "domain" with a size', "key");
  }

  /** A process that has no `reverse` runs as any other, but a gradient is refused. */
  schedule(process: ReversibleProcess): void {
    this.world.clock.add(process);
    this.processes.push(process);
  }

  /** `action` helps to make the starting state. It does not run when a checkpoint supplies the state. */
  onStart(action: () => void, reverse?: () => Reverse): void {
    this.startActions.push(action);
    this.startReverses.push(reverse);
  }

  /** `violation` describes what is wrong, or returns nothing. It must not change the state. */
  addInvariant(name: string, violation: () => string | undefined): void {
    this.invariants.set(name, violation);
  }

  /** Offers something to writers and viewers. */
  show(layer: () => Layer | Layer[]): void {
    this.layers.push(layer);
  }

  provide<T>(service: Service<T>, value: T): T {
    this.services.set(service, value);
    return value;
  }

  /** What a system provided, unless the scenario does not use that system. */
  find<T>(service: Service<T>): T | undefined {
    return this.services.get(service) as T | undefined;
  }

  /** For a service that is always there by the time it is asked for. */
  need<T>(service: Service<T>): T {
    const value = this.find(service);
    if (value === undefined)
      throw new Error(`no system has provided "${service.name}" yet: check the order of the systems`);
    return value;
  }
}
