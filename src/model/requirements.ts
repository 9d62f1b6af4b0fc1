import * as z from "zod";
import { compileValue } from "../expr/compile.ts";
import { bindingsOf } from "../expr/tree.ts";
import type { Model } from "./model.ts";
import { expression, fail } from "./settings.ts";

const message = z.string().min(1).optional();

export const requirementsSchema = z
  .array(
    z.strictObject({
      that: expression.describe("A condition on the parameters"),
      or_refuse: message.describe("Why there can be no run unless it holds"),
      or_warn: message.describe("What to beware of unless it holds"),
    }),
  )
  .describe("What the parameters must satisfy");

interface Requirement {
  settings: z.output<typeof requirementsSchema>[number];
  holds(): number;
  /** The names of the parameters that it reads. */
  reads: ReadonlySet<string>;
}

/** What a scenario asks of its parameters. */
export class Requirements {
  private readonly list: Requirement[];

  constructor(
    private readonly model: Model,
    written: z.output<typeof requirementsSchema> = [],
  ) {
    this.list = written.map((settings) => {
      if (!settings.or_refuse === !settings.or_warn) fail(settings, 'give either "or_refuse" or "or_warn"');
      const tree = model.formula(settings.that, model.scope, undefined, { timing: "unread" });
      model.requireConstant(settings.that, tree);
      const reads = new Set([...bindingsOf([tree])].map(({ name }) => name));
      return { settings, holds: compileValue(tree), reads };
    });
  }

  /** Refuses the present values of the parameters, or returns the warnings that they call for. */
  review(): string[] {
    if (this.list.length === 0) return [];
    return this.model.parameters
      .peek(() => this.list.filter(({ holds }) => !holds()))
      .map(({ settings: { that, or_refuse: refusal, or_warn: warning }, reads }) => {
        const values = this.model.parameters
          .list()
          .filter(({ name }) => reads.has(name))
          .map(({ name, value, unit }) => `${name} = ${value} ${unit}`.trim());
        const evidence = [`${that.text} does not hold`, values.join(", ")].filter(Boolean).join(" with ");
        const text = `${(refusal ?? warning)?.trim().replace(/\.$/, "")} (${evidence})`;
        return refusal ? fail(that, text) : text;
      });
  }
}
