import { brief } from "../../../core/errors.ts";
import { behaviourNamed, type CellRule, responseName } from "../../readers/cell-rules.ts";
import { isSameName, plainName } from "../../readers/headings.ts";
import type { Names } from "../draft.ts";
import type { CellDefinition } from "./definitions.ts";

export type Value = number | string;

/** A definition or a substrate, with its name in the scenario. */
export type Named<T = { readonly name: string }> = T & { readonly own: string };
export type CellType = Named<CellDefinition>;

const BUILT_IN =
  /^(pressure|volume|((current|global) )?time|(is )?dead|(is.)?(apoptotic|necrotic)|damage( delivered)?)$/i;

/** Says what gives each behaviour of each type its value: the rules, a column of the list of cells, or the definition. */
export class Behaviours {
  /** For each response of the rules, its value with no signal once something reads it. */
  readonly base: Record<string, number | false> = {};
  /** By the heading of a column, its variable. */
  readonly columns: ReadonlyMap<string, string>;

  private readonly responses = new Map<string, CellRule[]>();
  private readonly readColumns = new Set<string>();

  constructor(
    readonly types: readonly CellType[],
    readonly fields: readonly Named[],
    readonly rules: readonly CellRule[],
    headings: readonly string[],
    names: Names,
  ) {
    for (const rule of rules) {
      const name = responseName(this.typeNamed(rule.type)?.own ?? rule.type, rule.behaviour);
      this.responses.set(name, [...(this.responses.get(name) ?? []), rule]);
      this.base[name] = false;
    }
    const custom = rules.map(({ signal }) => signal).filter((signal) => /^custom[: ]/i.test(signal));
    const columns = new Map<string, string>();
    for (const heading of [...headings.filter((each) => !isSameName(each, "volume")), ...custom]) {
      if (!this.headingOf(heading, columns))
        columns.set(heading, names.add(behaviourNamed(heading).replace(/^custom:/, "")));
    }
    this.columns = columns;
  }

  typeNamed(name: string): CellType | undefined {
    return this.types.find((type) => isSameName(type.name, name));
  }

  /** As the definition has it. */
  given({ values }: CellType, behaviour: string, otherwise = 0): number {
    const wanted = behaviourNamed(behaviour);
    const value = values.get(wanted) ?? [...values].find(([name]) => isSameName(name, wanted))?.[1];
    return brief(value ?? otherwise, 12);
  }

  /** A number, or the name of a definition or a variable. */
  of(type: CellType, behaviour: string, otherwise = 0): Value {
    const name = responseName(type.own, behaviour);
    const given = this.given(type, behaviour, otherwise);
    if (this.responses.get(name)?.every(({ signal }) => this.hasSignal(signal))) {
      this.base[name] = given;
      return name;
    }

    const heading = this.headingOf(behaviour, this.columns);
    if (heading === undefined) return given;
    this.readColumns.add(heading);
    return this.columns.get(heading) as string;
  }

  appliesToDead(type: CellType, behaviour: string): boolean {
    return this.responses.get(responseName(type.own, behaviour))?.some((rule) => rule.appliesToDead) ?? false;
  }

  isSignal(name: string): boolean {
    return this.rules.some(({ signal }) => isSameName(signal, name));
  }

  /** What nothing has read so far. */
  get notes(): string[] {
    const idle = [...this.responses].filter(([name]) => this.base[name] === false);
    const rules = idle.map(([, own]) => {
      const unknown = own.find(({ signal }) => !this.hasSignal(signal));
      const cause = unknown
        ? `the signal "${unknown.signal}" needs an expression under "signals"`
        : "nothing here has that behaviour";
      return `The rules for "${own[0].behaviour}" of ${own[0].type} are left out: ${cause}.`;
    });
    const columns = [...this.columns.keys()].filter(
      (heading) => !this.readColumns.has(heading) && !/^custom/i.test(heading),
    );
    return [
      ...rules,
      ...columns.map((heading) => `The column "${heading}" goes to a variable that nothing reads.`),
    ];
  }

  private headingOf(behaviour: string, columns: ReadonlyMap<string, string>): string | undefined {
    return [...columns.keys()].find((heading) =>
      isSameName(behaviourNamed(heading), behaviourNamed(behaviour)),
    );
  }

  private hasSignal(signal: string): boolean {
    const touched = /^contact with (.*)$/i.exec(signal)?.[1];
    if (touched)
      return Boolean(this.typeNamed(touched)) || /^(live|dead|apoptotic|necrotic) cells?$/i.test(touched);
    const substrate = plainName(signal.replace(/ gradient$|^gradient of /i, ""));
    return (
      BUILT_IN.test(signal) ||
      /^custom[: ]/i.test(signal) ||
      this.fields.some(({ name }) => plainName(name) === substrate)
    );
  }
}
