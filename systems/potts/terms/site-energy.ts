import { argumentBinding } from "../../../src/expr/binding.ts";
import { compileSiteValue, type SiteValue } from "../../../src/expr/compile.ts";
import { type Binding, read, substitute } from "../../../src/expr/tree.ts";
import { isGridValue } from "../../../src/model/domain.ts";
import { expression } from "../../../src/model/settings.ts";
import { AXES } from "../../../src/numerics/grid.ts";
import { MEDIUM } from "../lattice.ts";
import { SiteReader } from "../site-reader.ts";
import { defineEnergyTerm } from "../term.ts";

/**
 * An energy for each site that a cell has. Fields and x, y and z are read at the site; all else at the cell.
 *
 *     energy: { per_site: -integrin * matrix }
 */
export const siteEnergyTerm = defineEnergyTerm({
  key: "per_site",
  schema: expression.describe(
    "An energy for each of the cell's sites, with fields and x, y and z read there",
  ),
  inherit: "always",

  build(potts, settings) {
    const { lattice, cells, coefficients } = potts;
    const readers: SiteReader[] = [];
    /** The grid value that a cell's position or its sample of a field stands for. */
    const onGrid = (binding: Binding): Binding | undefined => {
      const isPosition = AXES.some((axis) => cells.scope.lookUp(axis) === binding && binding.name === axis);
      const [sampled] = binding.reads ?? [];
      const found = isPosition ? cells.domain.scope.lookUp(binding.name) : undefined;
      if (typeof found === "object") return found;
      return sampled?.kind === "binding" && sampled.binding.name === binding.name
        ? sampled.binding
        : undefined;
    };
    const tree = substitute(
      settings.formula((written) => written),
      (binding) => {
        if (!binding.varies) return undefined;
        const value = onGrid(binding);
        if (!value || !isGridValue(value)) return coefficients.held(read(binding));
        return read(
          argumentBinding(binding.name, binding.dimension, readers.push(new SiteReader(potts, value)) - 1),
        );
      },
    );
    const prepareValue = compileSiteValue(tree);
    const args = new Float64Array(readers.length);
    let value: SiteValue = () => 0;

    const energyAt = (site: number, entity: number): number => {
      if (entity === MEDIUM) return 0;
      for (let k = 0; k < readers.length; k++) args[k] = readers[k].at(site);
      const energy = value(entity, args);
      if (!Number.isFinite(energy))
        throw cells.faultIn(entity, settings.of(entity) ?? {}, `the energy is ${energy}`);
      return energy;
    };

    return {
      prepare() {
        for (const reader of readers) reader.prepare();
        value = prepareValue();
      },
      change: (site, _source, gainer, loser) => energyAt(site, gainer) - energyAt(site, loser),
      total: () =>
        potts.sumOverCells((entity) =>
          lattice.sitesOf(entity).reduce((sum, site) => sum + energyAt(site, entity), 0),
        ),
    };
  },
});
