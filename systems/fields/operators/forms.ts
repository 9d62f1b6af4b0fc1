import { uniformBinding } from "../../../src/expr/binding.ts";
import type { Checker } from "../../../src/expr/checker.ts";
import { type Dimension, power, product, quotient, unknownDimension } from "../../../src/expr/dimension.ts";
import { requireArguments } from "../../../src/expr/functions.ts";
import { add, apply, multiply } from "../../../src/expr/operations.ts";
import { ExpressionError, type Syntax } from "../../../src/expr/parse.ts";
import type { Form } from "../../../src/expr/scope.ts";
import { type Binding, bindingsOf, read, substitute, type Term, type Tree } from "../../../src/expr/tree.ts";
import { componentsOf, type Value, vectorOf } from "../../../src/expr/vector.ts";
import { type Domain, type GridValue, hoistRefresh } from "../../../src/model/domain.ts";
import type { Model } from "../../../src/model/model.ts";
import type { Node } from "../../../src/numerics/graph/node.ts";
import { FIELDS } from "../field.ts";
import { EdgeMotion } from "../moving/edge-motion.ts";
import { EndMotion } from "../moving/end-motion.ts";
import type { MakeOperator } from "../moving/motion.ts";
import { DISCRETISATION, Discretisation } from "./discretisation.ts";
import { type Derivation, holds, isOperator, type Operator, operandsOf } from "./operator.ts";

const GRID_OPERATORS = ["gradient", "divergence", "laplacian", "integral_from"] as const;

/** Adds vectors and the spatial operators to the language. */
export function defineOperators(model: Model): void {
  const { domain, scope } = model;
  const space = domain?.grid && model.provide(DISCRETISATION, new Discretisation(model, domain, domain.grid));
  if (domain) defineVectors(model, domain, space);

  const forms = space && operatorForms(space);
  for (const name of GRID_OPERATORS) {
    scope.defineForm(name, (call, checker) => {
      if (!space || !forms) throw new ExpressionError(`${name}() needs a domain with a grid`, call.at);
      const value = forms[name](call, checker.within(space.domain.scope));
      return carried(value, space.domain, checker, `${name}()`, call.at);
    });
  }
  if (!space) return;
  extendWallReductions(space);
  const operator: MakeOperator = (derivation, dimension) => operatorTerm(space, derivation, dimension);
  if (domain.ends) space.motion = new EndMotion(space, domain.ends, operator);
  if (domain.edge) space.motion = new EdgeMotion(space, domain.edge, operator);
}

/** A value of the voxels as it is read in the checker's scope: at a cell, as the cell senses it. */
export function carried(value: Value, domain: Domain, checker: Checker, name: string, at: number): Value {
  const carry = (tree: Tree): Tree =>
    substitute(tree, (binding) => {
      const here = checker.scope.carry(binding, domain.scope);
      if (here) return read(here);
      throw new ExpressionError(`${name} ${domain.scope.advice}`, at);
    });
  return vectorOf(("components" in value ? value.components : [value.tree]).map(carry), value.dimension);
}

/** These are checked at voxels. */
function operatorForms(space: Discretisation): Record<(typeof GRID_OPERATORS)[number], Form<Value>> {
  const { domain } = space;
  const axes = Array.from({ length: domain.dimensions }, (_, axis) => axis);

  const slope = ({ tree, dimension }: Term, axis: number): Term =>
    operatorTerm(
      space,
      { kind: "gradient", operand: tree, axis },
      quotient(dimension, domain.meanings[axis].dimension),
    );
  const divergence = (components: readonly Tree[], dimension: Dimension): Term =>
    operatorTerm(space, { kind: "divergence", components }, quotient(dimension, domain.distanceDimension));
  const gradient = (term: Term): Tree[] => axes.map((axis) => slope(term, axis).tree);

  return {
    gradient(call, checker): Value {
      requireArguments(call, 1, 2);
      const term = checker.check(call.args[0]);
      if (call.args.length === 2) return slope(term, axisIn(call.args[1], domain));
      return vectorOf(gradient(term), quotient(term.dimension, domain.distanceDimension));
    },

    divergence(call, checker): Value {
      requireArguments(call, 1);
      const value = checker.checkAny(call.args[0]);
      return divergence(componentsOf(value, axes.length, call.args[0].at), value.dimension);
    },

    laplacian(call, checker): Value {
      requireArguments(call, 1);
      const term = checker.check(call.args[0]);
      return divergence(gradient(term), quotient(term.dimension, domain.distanceDimension));
    },

    integral_from(call, checker): Value {
      requireArguments(call, 2);
      const { tree, dimension } = checker.check(call.args[0]);
      if (domain.edge)
        throw new ExpressionError("a domain whose edge moves has no side to integrate from", call.at);
      const side = sideIn(call.args[1], domain);
      if (side < 0) throw new ExpressionError("expected a side of the box, such as xmin", call.args[1].at);
      const derivation: Derivation = { kind: "running integral", operand: tree, side };
      return operatorTerm(space, derivation, product(dimension, domain.meanings[side >> 1].dimension));
    },
  };
}

function defineVectors({ scope }: Model, domain: Domain, space?: Discretisation): void {
  const vectorIn = (written: Syntax, checker: Checker): [readonly Tree[], Dimension] => {
    const value = checker.checkAny(written);
    return [componentsOf(value, domain.dimensions, written.at), value.dimension];
  };

  // A gradient lives on faces. Squared there, it gives the very energy that the Laplacian descends.
  const dot = (a: readonly Tree[], b: readonly Tree[], dimension: Dimension): Tree => {
    const terms = a.map((component, axis) => {
      const operand = multiply(component, b[axis]);
      if (!space || domain.edge || !holds(component, "gradient") || !holds(b[axis], "gradient"))
        return operand;
      return operatorTerm(space, { kind: "product", operand, axis }, dimension).tree;
    });
    return terms.reduce(add);
  };

  scope.defineForm("vector", (call, checker) => {
    requireArguments(call, domain.dimensions);
    const terms = call.args.map((arg) => checker.check(arg));
    const areAlike = domain.meanings.every(({ isSpace }) => isSpace);
    const dimension = areAlike ? checker.common(terms, "make a vector of", call.at) : unknownDimension();
    return vectorOf(
      terms.map(({ tree }) => tree),
      dimension,
    );
  });

  scope.defineForm("component", (call, checker) => {
    requireArguments(call, 2);
    const [components, dimension] = vectorIn(call.args[0], checker);
    return { tree: components[axisIn(call.args[1], domain)], dimension };
  });

  scope.defineForm("dot", (call, checker) => {
    requireArguments(call, 2);
    const [[a, ofA], [b, ofB]] = call.args.map((arg) => vectorIn(arg, checker));
    const dimension = product(ofA, ofB);
    return { tree: dot(a, b, dimension), dimension };
  });

  scope.defineForm("norm", (call, checker) => {
    requireArguments(call, 1);
    const [components, dimension] = vectorIn(call.args[0], checker);
    return { tree: apply("sqrt", dot(components, components, power(dimension, 2))), dimension };
  });
}

/** Has `integral_on` and `mean_on` take the fields' values on a wall from the graph, where they have a derivative. */
function extendWallReductions(space: Discretisation): void {
  const { model, domain } = space;
  for (const [name, kind] of [
    ["integral_on", "wall integral"],
    ["mean_on", "wall mean"],
  ] as const) {
    const plain = model.scope.lookUpForm(name) as Form;
    model.scope.defineForm(name, (call, checker) => {
      const term = plain(call, checker);
      const [operand] = (term.tree.kind === "binding" && term.tree.binding.reads) || [];
      const isSolved = (binding: Binding): boolean =>
        isOperator(binding) || (model.find(FIELDS) ?? []).some((field) => field.binding === binding);
      if (!space.motion && ![...bindingsOf([operand], "visible")].some(isSolved)) return term;

      // The plain form has refused all but the name of a wall.
      const wall = domain.walls.nameOf((call.args[1] as Syntax & { kind: "name" }).name, (reason) => {
        throw new ExpressionError(reason, call.at);
      });
      return operatorTerm(space, { kind, operand, wall }, term.dimension);
    });
  }
}

/** Outside an equation, an operator is worked out afresh before each loop that reads it. */
function operatorTerm(space: Discretisation, derivation: Derivation, dimension: Dimension): Term {
  const { graph, evaluator, domain } = space;
  const reads = operandsOf(derivation);
  const isUniform = "wall" in derivation;
  const name = `a ${derivation.kind}`;

  let node: Node | undefined;
  let plan: (() => void) | undefined;
  const result = (): Node => {
    node ??= isUniform ? graph.store(space.onVoxels(tree), 1) : space.stored(tree);
    return node;
  };
  const refresh = (): void => {
    plan ??= evaluator.plan([result()]);
    plan();
  };

  const binding: Binding = isUniform
    ? uniformBinding(name, dimension, () => {
        refresh();
        return result().values[0];
      })
    : refreshed(
        domain.gridValue(name, dimension, () => result().values, space.maskOf(reads)),
        refresh,
      );
  const operator: Operator = { ...binding, reads, derivation };
  const tree: Tree = read(operator);
  return { tree, dimension };
}

function refreshed(value: GridValue, refresh: () => void): GridValue {
  return {
    ...value,
    refresh,
    emit(emitter): string {
      hoistRefresh(emitter, { refresh });
      return value.emit(emitter);
    },
  };
}

function axisIn(written: Syntax, domain: Domain): number {
  const axis = written.kind === "name" ? domain.axisNamed(written.name) : -1;
  if (axis >= 0) return axis;
  const names = domain.meanings.slice(0, domain.dimensions).map(({ name }) => name);
  throw new ExpressionError(`expected an axis: ${names.join(" or ")}`, written.at);
}

/** The side that is named, or -1. */
function sideIn(written: Syntax, domain: Domain): number {
  const [, name, end] = (written.kind === "name" && /^(.+)(min|max)$/.exec(written.name)) || [];
  const axis = name ? domain.axisNamed(name) : -1;
  if (axis < 0) return -1;
  if (domain.periodic[axis])
    throw new ExpressionError(`the ${name} axis is periodic, so it has no walls`, written.at);
  return 2 * axis + Number(end === "max");
}
