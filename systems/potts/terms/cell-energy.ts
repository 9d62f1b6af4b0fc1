import { argumentBinding } from "../../../src/expr/binding.ts";
import { compileSiteValue, type SiteValue } from "../../../src/expr/compile.ts";
import { bindingsOf, read, substitute } from "../../../src/expr/tree.ts";
import { expression } from "../../../src/model/settings.ts";
import { MEDIUM } from "../lattice.ts";
import { countLength, Lengths } from "../shape/lengths.ts";
import { SHAPE_NAMES } from "../shape/names.ts";
import { countPerimeter, Perimeters } from "../shape/perimeters.ts";
import { defineEnergyTerm } from "../term.ts";

/**
 * An energy of a cell's shape. `sites`, `perimeter` and `length` follow every copy; all else holds for the tick.
 *
 *     energy: { per_cell: 0.5 * (perimeter / sqrt(sites) - 14)^2 }
 */
export const cellEnergyTerm = defineEnergyTerm({
  key: "per_cell",
  schema: expression.describe(
    "An energy of the cell's shape, as an expression of sites, perimeter and length",
  ),
  inherit: "always",

  build(potts, settings) {
    const { lattice, cells, coefficients, model } = potts;
    const names = model.need(SHAPE_NAMES);
    const shape = [names.sites, names.perimeter, names.length];
    const tree = settings.formula((written) => written);
    const used = bindingsOf([tree], "visible");
    const perimeters = used.has(names.perimeter) ? Perimeters.of(potts) : undefined;
    const lengths = used.has(names.length) ? Lengths.of(potts) : undefined;
    const prepareValue = compileSiteValue(
      substitute(tree, (binding) => {
        if (shape.includes(binding))
          return read(argumentBinding("", binding.dimension, shape.indexOf(binding)));
        return binding.varies ? coefficients.held(read(binding)) : undefined;
      }),
    );
    const args = new Float64Array(shape.length);
    let value: SiteValue = () => 0;

    const energyOf = (entity: number, sites: number, perimeter: number, length: number): number => {
      if (sites === 0) return 0;
      args[0] = sites;
      args[1] = perimeter;
      args[2] = length * lattice.spacing;
      const energy = value(entity, args);
      if (!Number.isFinite(energy))
        throw cells.faultIn(entity, settings.of(entity) ?? {}, `the energy is ${energy}`);
      return energy;
    };
    const energyAfter = (entity: number, sign: number, site: number, source: number): number =>
      energyOf(
        entity,
        lattice.cells.sites[entity] + sign,
        perimeters ? perimeters.now(entity) + sign * perimeters.added(site, entity) : 0,
        lengths ? lengths.after(entity, sign, site, source) : 0,
      );
    const changeIn = (entity: number, sign: number, site: number, source: number): number =>
      entity === MEDIUM ? 0 : energyAfter(entity, sign, site, source) - energyAfter(entity, 0, site, site);

    return {
      prepare() {
        value = prepareValue();
      },
      change: (site, source, gainer, loser) =>
        changeIn(gainer, 1, site, source) + changeIn(loser, -1, site, site),
      total: () =>
        potts.sumOverCells((entity) =>
          energyOf(
            entity,
            lattice.sitesOf(entity).length,
            countPerimeter(potts, entity),
            countLength(potts, entity),
          ),
        ),
    };
  },
});
