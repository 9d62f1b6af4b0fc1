import * as z from "zod";
import { power } from "../../../src/expr/dimension.ts";
import { type GridValue, isGridValue } from "../../../src/model/domain.ts";
import { Expression, expression, fail, identifier } from "../../../src/model/settings.ts";
import type { Coefficient } from "../coefficients.ts";
import { MEDIUM } from "../lattice.ts";
import type { Potts } from "../potts.ts";
import { SiteReader } from "../site-reader.ts";
import { defineEnergyTerm, type EnergyTerm } from "../term.ts";
import type { TermSettings } from "../term-settings.ts";

const response = z.strictObject({
  strength: expression.describe("Positive up the gradient, negative down it"),
  saturation: expression.optional().describe("s in c / (1 + s c). Default: 0"),
  into_cells: expression
    .optional()
    .describe(
      "The strength where the cell advances into another; 0 is contact inhibition. Default: the same",
    ),
  retracting: expression
    .optional()
    .describe("The strength where the cell gives a site up to the medium. Default: the same"),
});
type Response = z.output<typeof response>;

const schema = z.record(identifier, z.union([expression, response]));

/**
 * -strength (f(c at the site) - f(c at the source)), with f(c) = c / (1 + saturation c) (Merks et al. 2008).
 * The coefficients are the gainer's, or the loser's if the medium gains.
 *
 *     energy: { chemotaxis: { vegf: { strength: 500, saturation: 0.1, into_cells: 0 } } }
 */
export const chemotaxisTerm = defineEnergyTerm({
  key: "chemotaxis",
  schema: schema.describe("By field, how much copies up its gradient are favoured"),
  inherit: "while alive",

  build(potts, settings) {
    const places = new Map([...settings.users.keys()].flatMap((byField) => Object.entries(byField)));
    return [...places].map(([name, place]) => towards(potts, settings, name, findField(potts, name, place)));
  },
});

function findField({ cells }: Potts, name: string, place: object): GridValue {
  const { scope } = cells.domain;
  cells.domain.needGrid(place);
  const meaning = scope.lookUp(name) ?? fail(place, scope.explainMissing(name), "key");
  return typeof meaning !== "function" && isGridValue(meaning)
    ? meaning
    : fail(place, `${name} is not a field`, "key");
}

function towards(
  potts: Potts,
  settings: TermSettings<z.output<typeof schema>>,
  name: string,
  field: GridValue,
): EnergyTerm {
  const coefficient = (find: (own: Response) => Expression | undefined, must?: "zero or more"): Coefficient =>
    settings.coefficient(
      ({ [name]: own }) => own && find(own instanceof Expression ? { strength: own } : own),
      { dimension: power(field.dimension, -1), must },
    );
  const intoMedium = coefficient((own) => own.strength);
  const intoCells = coefficient((own) => own.into_cells ?? own.strength);
  const retracting = coefficient((own) => own.retracting ?? own.strength);
  const saturation = coefficient((own) => own.saturation, "zero or more");
  const reader = new SiteReader(potts, field);

  return {
    prepare: () => reader.prepare(),
    change(site, source, gainer, loser): number {
      const cell = gainer === MEDIUM ? loser : gainer;
      const strength = (gainer === MEDIUM ? retracting : loser === MEDIUM ? intoMedium : intoCells).values[
        cell
      ];
      if (strength === 0) return 0;
      const s = saturation.values[cell];
      const ahead = reader.at(site);
      const behind = reader.at(source);
      return (strength * (behind - ahead)) / ((1 + s * ahead) * (1 + s * behind));
    },
  };
}
