import { OPERATIONS } from "../operations.ts";
import type { Operation } from "../tree.ts";
import { type Plan, type Step, type Store, VECTOR_OPERATIONS } from "./translation.ts";

/** A value at a site, as the compiler wrote it in JavaScript. */
export interface Line {
  readonly name: string;
  readonly code: string;
  readonly call?: { readonly operation: Operation; readonly args: readonly string[] };
}

/** Engines limit the variables of a function, and take long to optimise one with many. */
const MOST_LINES = 2000;

/** How a binding reads an array: at the site, or through a list. */
const ENTRY = /^(\w+)\[(?:i|(\w+)\[i\])\]$/;

/**
 * The plan of a loop, with the JavaScript for its numbers and for its arrays and lists; or nothing if a line has no
 * vector form. Names are given afresh, so loops of the same shape have equal plans.
 */
export function planOf(
  lines: readonly Line[],
  writes: readonly Store[],
): { plan: Plan; numbers: string[]; arrays: string[] } | undefined {
  if (lines.length > MOST_LINES) return undefined;
  const [values, numbers, arrays, lists] = ["value", "number", "array", "list"].map(
    (kind) => new Names(kind),
  );
  const operand = (code: string): string => (values.has(code) ? values : numbers).of(code);
  const steps: Step[] = [];
  for (const { name, code, call } of lines) {
    if (call) {
      const operation = call.operation.name;
      if (OPERATIONS.get(operation) !== call.operation || !VECTOR_OPERATIONS.has(operation)) return undefined;
      steps.push({ operation, args: call.args.map(operand), name: values.of(name) });
      continue;
    }
    const [, array, index] = ENTRY.exec(code) ?? [];
    if (!array) return undefined;
    steps.push({
      entry: { array: arrays.of(array), index: index && lists.of(index) },
      name: values.of(name),
    });
  }

  const stores = writes.map(({ value, how, array, index }) => ({
    value: operand(value),
    how,
    array: arrays.of(array),
    index: index && lists.of(index),
  }));
  return {
    plan: { numbers: numbers.given, arrays: arrays.given, lists: lists.given, steps, stores },
    numbers: numbers.codes,
    arrays: [...arrays.codes, ...lists.codes],
  };
}

class Names {
  private readonly byCode = new Map<string, string>();

  constructor(private readonly kind: string) {}

  get codes(): string[] {
    return [...this.byCode.keys()];
  }

  get given(): string[] {
    return [...this.byCode.values()];
  }

  has(code: string): boolean {
    return this.byCode.has(code);
  }

  of(code: string): string {
    const name = this.byCode.get(code) ?? `${this.kind}${this.byCode.size}`;
    this.byCode.set(code, name);
    return name;
  }
}
