import { Checker } from "../../expr/checker.ts";
import { product, TIME } from "../../expr/dimension.ts";
import type { Tree } from "../../expr/tree.ts";
import type { Probe } from "../../model/adjoint/differentiation.ts";
import type { Model } from "../../model/model.ts";
import { blame, Expression, fail } from "../../model/settings.ts";
import type { OptimizationSettings } from "../../model/studies/optimization.ts";

const KINDS = { always: "path", at_end: "final", in_total: "integral" } as const;

/** A cost, or one side of a condition. */
export interface Term extends Probe {
  readonly text: string;
}

export interface Condition {
  readonly name: string;
  readonly when: keyof typeof KINDS;
  readonly text: string;
  /** 1 if the left side must not exceed the right, -1 if it must not fall short, and 0 if they must be equal. */
  readonly sense: number;
  readonly sides: readonly [Term, Term];
}

/** What an optimisation is after. */
export interface Goals {
  /** -1 to maximize. */
  readonly sign: number;
  readonly isLog: boolean;
  /** The objective in words. */
  readonly aim: string;
  readonly costs: readonly Term[];
  readonly conditions: readonly Condition[];
  /** All that is taken from a run: the costs, and then the two sides of each condition. */
  readonly terms: readonly Term[];
}

export function readGoals(settings: OptimizationSettings): Goals {
  const { minimize, maximize } = settings;
  if (!minimize === !maximize) fail(settings, 'give either "minimize" or "maximize"');
  const cost = minimize ?? maximize ?? {};
  const parts: Exclude<typeof cost, Expression> = cost instanceof Expression ? { final: cost } : cost;
  const { final, running, log: isLog = false } = parts;
  if (!final && !running) fail(cost, 'give a "final" cost, a "running" cost or both');

  const costOf = (name: string, kind: Probe["kind"], written?: Expression): Term[] =>
    written
      ? [
          {
            name,
            kind,
            text: written.text,
            tree: (model) => uniform(model, written, model.formula(written, model.scope)),
          },
        ]
      : [];
  const conditions = (["always", "at_end", "in_total"] as const).flatMap((when) =>
    Object.entries(settings[when] ?? {}).map(([name, written]) => conditionOf(name, when, written)),
  );
  const twice = conditions.find(({ name }, k) => conditions.findIndex((other) => other.name === name) < k);
  if (twice) fail([settings, twice.when, twice.name], `two conditions are called "${twice.name}"`, "key");

  const costs = [
    ...costOf("the final cost", "final", final),
    ...costOf("the running cost", "integral", running),
  ];
  const words = [final && `${final.text} at the end`, running && `the integral over time of ${running.text}`];
  return {
    sign: minimize ? 1 : -1,
    isLog,
    aim: `${minimize ? "Minimise" : "Maximise"} ${words.filter(Boolean).join(", plus ")}.`,
    costs,
    conditions,
    terms: [...costs, ...conditions.flatMap(({ sides }) => sides)],
  };
}

function conditionOf(name: string, when: Condition["when"], written: Expression): Condition {
  const advice = 'a condition compares two values, as in "healthy >= 0.6"';
  const [left, relation, right] = splitAtRelation(written.text) ?? fail(written, advice);
  if (relation === "==" && when === "always")
    fail(written, "two values cannot be kept equal at all times: give bounds");

  const sideOf =
    (side: number) =>
    (model: Model): Tree =>
      blame(written, () => {
        const checker = new Checker(model.scope, model.units);
        const syntax = checker.parse(written.text);
        if (syntax.kind !== "call" || syntax.name !== relation) fail(written, advice);
        const terms = syntax.args.map((arg) => checker.check(arg));
        if (when === "in_total") terms[0] = { ...terms[0], dimension: product(terms[0].dimension, TIME) };
        checker.common(terms, "compare", syntax.at);
        return uniform(model, written, terms[side].tree);
      });
  const owner = `the condition "${name}"`;
  return {
    name,
    when,
    text: written.text,
    sense: relation === "==" ? 0 : relation.startsWith("<") ? 1 : -1,
    sides: [
      { name: owner, kind: KINDS[when], text: left, tree: sideOf(0) },
      { name: owner, kind: when === "always" ? "path" : "final", text: right, tree: sideOf(1) },
    ],
  };
}

/** At the first comparison that is in no brackets. */
function splitAtRelation(text: string): [left: string, relation: string, right: string] | undefined {
  let depth = 0;
  for (const { 0: sign, index } of text.matchAll(/[()]|[<>]=?|==/g)) {
    if ("()".includes(sign)) depth += sign === "(" ? 1 : -1;
    else if (depth === 0) return [text.slice(0, index), sign, text.slice(index + sign.length)];
  }
  return undefined;
}

function uniform(model: Model, written: Expression, tree: Tree): Tree {
  model.compileUniform(written, tree);
  return tree;
}
