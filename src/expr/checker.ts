import { unknownName } from "../core/errors.ts";
import { LIMITS, moreThan } from "../core/limits.ts";
import { clash, countUnknowns, type Dimension, describe, isDeclared, unknownDimension } from "./dimension.ts";
import { FUNCTIONS } from "./functions.ts";
import { depthOfCall, ExpressionError, parse, type Syntax, TOO_DEEP } from "./parse.ts";
import type { Call, Form, Scope } from "./scope.ts";
import { number, read, type Term } from "./tree.ts";
import { dimensionOf } from "./unit.ts";
import { byComponent, isVector, type Value, worksOnVectors } from "./vector.ts";
import type { WorkingUnits } from "./working-units.ts";

const CONSTANTS = new Map<string, number>(Object.entries({ pi: Math.PI, true: 1, false: 0 }));

/** Reading a definition takes as much of the stack as this many operations. */
const DEPTH_OF_MACRO = 2;

/** How far one expression has grown with its definitions written out. */
interface Growth {
  parts: number;
  depth: number;
  deepest: number;
  /** The limit that it has broken, which is the fault of the whole and not of the part being read. */
  excess?: string;
}

/** Turns what was written into a tree: resolves names, converts units and compares dimensions. */
export class Checker {
  /** Each macro is expanded once for an expression, however often it is named there. */
  private readonly expanded = new Map<string, { value: Value; height: number }>();
  /** Arguments that have been read already, or the components of them that are being worked on. */
  private readonly ready = new Map<Syntax, Term>();

  /** `mayDraw` allows random draws, which make sense only in an expression that is evaluated once per event. */
  constructor(
    readonly scope: Scope,
    private readonly units: WorkingUnits,
    readonly mayDraw = false,
    private readonly growth: Growth = { parts: 0, depth: 0, deepest: 0 },
  ) {}

  within(scope: Scope): Checker {
    return new Checker(scope, this.units, false, this.growth);
  }

  parse(text: string): Syntax {
    return parse(text, (word) => this.scope.lookUp(word) !== undefined);
  }

  /** Checks what must be one number at each site. */
  check(syntax: Syntax): Term {
    const value = this.ready.get(syntax) ?? this.checkAny(syntax);
    if (!isVector(value)) return value;
    throw new ExpressionError(
      "one number is needed here, but this is a vector: use norm(), dot() or component()",
      startOf(syntax),
    );
  }

  /** Checks a number or a vector. */
  checkAny(syntax: Syntax): Value {
    const { growth } = this;
    const { depth } = growth;
    if (depth === 0) [growth.parts, growth.excess] = [0, undefined];
    const { at } = syntax;
    try {
      if (++growth.parts > LIMITS.expressionParts)
        this.refuseGrowth(`this has ${moreThan(LIMITS.expressionParts, "parts")}`);
      if (syntax.kind === "number")
        return { tree: number(this.units.convert(syntax)), dimension: dimensionOf(syntax.unit) };

      const { name } = syntax;
      if (syntax.kind === "name") return this.checkName(name, at);
      this.descend(depthOfCall(syntax.args));
      const form = this.scope.lookUpForm(name) ?? FUNCTIONS.get(name) ?? this.refuseCall(name, at);
      return worksOnVectors(name) ? this.checkArithmetic(syntax, form as Form) : form(syntax, this);
    } catch (error) {
      throw depth === 0 && growth.excess ? new ExpressionError(growth.excess, startOf(syntax)) : error;
    } finally {
      growth.depth = depth;
    }
  }

  /** Checks `syntax` and requires a dimension of it. */
  expect(syntax: Syntax, dimension: Dimension): Term {
    return this.require(this.check(syntax), dimension, syntax);
  }

  /** Requires a dimension of what `syntax` gave. */
  require<T extends Value>(term: T, dimension: Dimension, syntax: Syntax): T {
    if (isDeclared(term.dimension) && clash(term.dimension, dimension)) {
      const message = `the units do not convert: expected ${describe(dimension)} but found ${describe(term.dimension)}`;
      throw new ExpressionError(message, startOf(syntax));
    }
    return term;
  }

  /** The dimension that terms must share, for instance to be added. `verb` says what is done with them. */
  common(terms: readonly Value[], verb: string, at: number): Dimension {
    return terms
      .map((term) => term.dimension)
      .reduce((a, b) => {
        const matters = isDeclared(a) || isDeclared(b);
        if (matters && clash(a, b))
          throw new ExpressionError(
            `the units do not convert: cannot ${verb} ${describe(a)} and ${describe(b)}`,
            at,
          );
        if (isDeclared(a) !== isDeclared(b)) return isDeclared(a) ? a : b;
        return countUnknowns(b) < countUnknowns(a) ? b : a;
      });
  }

  private descend(levels: number): void {
    const { growth } = this;
    growth.depth += levels;
    growth.deepest = Math.max(growth.deepest, growth.depth);
    if (growth.depth > LIMITS.expressionDepth) this.refuseGrowth(TOO_DEEP);
  }

  private refuseGrowth(reason: string): never {
    this.growth.excess = `with the definitions written out, ${reason}`;
    throw new ExpressionError(this.growth.excess, 0);
  }

  private refuseCall(name: string, at: number): never {
    const reason = this.scope.lookUp(name)
      ? `"${name}" is not a function; to multiply, write ${name} * (...)`
      : unknownName("function", name, [...FUNCTIONS.keys(), ...this.scope.formNames()]);
    throw new ExpressionError(reason, at);
  }

  private checkArithmetic(call: Call, form: Form): Value {
    const args = call.args.map((arg) => this.checkAny(arg));
    return byComponent(call, args, (terms) => {
      for (const [k, arg] of call.args.entries()) this.ready.set(arg, terms[k]);
      return form(call, this);
    });
  }

  private checkName(name: string, at: number): Value {
    const meaning = this.scope.lookUp(name);
    if (typeof meaning === "function") {
      const { growth } = this;
      const { depth, deepest } = growth;
      const known = this.expanded.get(name);
      growth.deepest = depth;
      this.descend(known?.height ?? DEPTH_OF_MACRO);
      const value = known?.value ?? meaning(this);
      this.expanded.set(name, { value, height: growth.deepest - depth });
      growth.deepest = Math.max(deepest, growth.deepest);
      return value;
    }
    if (meaning) return { tree: read(meaning), dimension: meaning.dimension };
    const constant = CONSTANTS.get(name);
    if (constant === undefined) throw new ExpressionError(this.scope.explainMissing(name), at);
    return { tree: number(constant), dimension: unknownDimension() };
  }
}

function startOf(syntax: Syntax): number {
  return syntax.kind === "call" && syntax.args.length > 0
    ? Math.min(syntax.at, startOf(syntax.args[0]))
    : syntax.at;
}
