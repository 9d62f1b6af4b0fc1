import { InputError, unknownName } from "../core/errors.ts";
import type { Checker } from "./checker.ts";
import { KEYWORDS, type Syntax } from "./parse.ts";
import type { Binding, Term } from "./tree.ts";
import type { Value } from "./vector.ts";

/** A name that stands for an expression, which is checked afresh wherever the name is used. */
export type Macro = (checker: Checker) => Value;

export type Call = Syntax & { kind: "call" };

/** A function that decides for itself how its arguments are read, as a reduction does. */
export type Form<Result extends Value = Term> = (call: Call, checker: Checker) => Result;

interface Meaning {
  value: Binding | Macro;
  /** What the name is, as in "a parameter". */
  role: string;
  /** A weak name gives way to any other of the same spelling. */
  weak: boolean;
}

/** The names that an expression can use at one kind of site: nowhere in particular, a voxel, a cell, a pair. */
export class Scope {
  private readonly meanings = new Map<string, Meaning>();
  private readonly forms = new Map<string, Form<Value>>();
  private readonly children: Scope[] = [];
  private readonly lenders: { scope: Scope; adapt(binding: Binding): Binding | undefined }[] = [];

  /** `advice` completes the sentence "NAME ..." for someone who uses one of this scope's names outside it. */
  constructor(
    readonly advice: string,
    private readonly parent?: Scope,
  ) {
    parent?.children.push(this);
  }

  /** A scenario's names are unique across all its scopes, so a name means one thing wherever it is read. */
  define(name: string, role: string, value: Binding | Macro): void {
    if (KEYWORDS.includes(name))
      throw new InputError(`"${name}" is a word of the expression language: choose another name`);
    for (const scope of this.everywhere()) {
      const taken = scope.meanings.get(name);
      if (taken && !taken.weak)
        throw new InputError(`the name "${name}" is both ${taken.role} and ${role}: rename one`);
    }
    this.meanings.set(name, { value, role, weak: false });
  }

  /** For built-in names that users may well want for something else, such as `radius` or `z`. */
  defineWeakly(name: string, value: Binding | Macro): void {
    if (!this.meanings.has(name)) this.meanings.set(name, { value, role: "built in", weak: true });
  }

  defineForm(name: string, form: Form<Value>): void {
    this.forms.set(name, form);
  }

  /** Makes another scope's names readable here, as far as `adapt` can carry them over. */
  borrow(scope: Scope, adapt: (binding: Binding) => Binding | undefined): void {
    const adapted = new Map<Binding, Binding | undefined>();
    this.lenders.push({
      scope,
      adapt: (binding) => {
        if (!adapted.has(binding)) adapted.set(binding, adapt(binding));
        return adapted.get(binding);
      },
    });
  }

  lookUp(name: string): Binding | Macro | undefined {
    const line = this.lineage();
    const meanings = line.flatMap((scope) => scope.meanings.get(name) ?? []);
    const strong = meanings.find((meaning) => !meaning.weak);
    if (strong) return strong.value;
    for (const { scope, adapt } of line.flatMap((own) => own.lenders)) {
      const lent = scope.meanings.get(name);
      if (!lent || (lent.weak && meanings.length > 0)) continue;
      const value = typeof lent.value === "function" ? lent.value : adapt(lent.value);
      if (value) return value;
    }
    return meanings[0]?.value;
  }

  /** A binding of the scope `home` as it is read here, if it can be. */
  carry(binding: Binding, home: Scope): Binding | undefined {
    const line = this.lineage();
    if (!binding.varies || line.includes(home)) return binding;
    const lenders = line.flatMap((scope) => scope.lenders);
    return lenders.find(({ scope }) => scope === home)?.adapt(binding);
  }

  lookUpForm(name: string): Form<Value> | undefined {
    return this.forms.get(name) ?? this.parent?.lookUpForm(name);
  }

  formNames(): string[] {
    return this.lineage().flatMap((scope) => [...scope.forms.keys()]);
  }

  /** All the scopes of the model. */
  everywhere(): Scope[] {
    const scopes = this.lineage().slice(-1);
    for (const scope of scopes) scopes.push(...scope.children);
    return scopes;
  }

  /** Why a name cannot be used here. */
  explainMissing(name: string): string {
    const home = this.everywhere().find((scope) => scope.meanings.has(name));
    if (home) return `"${name}" ${home.advice}`;
    return unknownName(
      "name",
      name,
      new Set(this.everywhere().flatMap((scope) => [...scope.meanings.keys()])),
    );
  }

  private lineage(): Scope[] {
    return [this, ...(this.parent?.lineage() ?? [])];
  }
}
