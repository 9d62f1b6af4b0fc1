import { Cell } from "../../components/cell.ts";
import { defineSystem } from "../../src/model/system.ts";
import { clear } from "../../src/numerics/vectors.ts";
import type { Footprint } from "../cells/body.ts";
import { CELLS } from "../cells/cells.ts";
import { FIELDS, type Field } from "../fields/field.ts";
import { LAYER_FIELDS } from "../layers/field.ts";
import { Centres } from "./centres.ts";
import { Coverage } from "./coverage.ts";
import { defineCellDensities } from "./densities.ts";
import { Deposit } from "./deposit.ts";
import { exchangeKeys, footprintKeys } from "./schema.ts";
import { listTransfers } from "./terms.ts";

/** Uptake and secretion: what cells give to and take from fields, with nothing lost on the way. */
export const exchangeSystem = defineSystem({
  name: "exchange",
  extensions: [exchangeKeys, footprintKeys],

  declare(model) {
    const cells = model.find(CELLS);
    if (cells) defineCellDensities(cells);
  },

  build(model) {
    const cells = model.find(CELLS);
    if (!cells) return;
    const transfers = listTransfers(
      cells,
      [FIELDS, LAYER_FIELDS].flatMap((fields) => model.find<readonly Field[]>(fields) ?? []),
    );
    if (transfers.length === 0) return;
    const grid = cells.domain.needGrid(transfers[0].place);
    const coverage = new Coverage(cells, grid);
    const deposits = transfers.map((transfer) => new Deposit(cells, grid, transfer));
    const exchanges = new Set(deposits.map((deposit) => deposit.exchange));
    const centres =
      coverage.isByCentre && deposits.every(({ isPlain }) => isPlain) ? new Centres(cells, grid) : undefined;

    model.schedule({
      name: "exchange",
      phase: "sources",
      advance(dt) {
        const entities = cells.entities.selectInHeap(Cell);
        for (const { source, sink } of exchanges) {
          clear(source);
          clear(sink);
        }
        for (const deposit of deposits) deposit.findRates(entities);
        centres?.locate();
        // A rate at fault is left to the general way, which names the cell.
        if (centres && deposits.every((deposit) => deposit.spreadAll(centres))) return;
        for (let k = 0; k < entities.length; k++) {
          const entity = entities[k];
          let footprint: Footprint | undefined;
          for (const deposit of deposits) {
            if (!deposit.isActive(entity)) continue;
            if (!deposit.mesh) footprint ??= coverage.of(entity);
            deposit.spread(
              entity,
              deposit.mesh ? coverage.on(deposit.mesh, entity) : (footprint as Footprint),
              dt,
            );
          }
        }
      },
    });

    const collectors = deposits.filter((deposit) => deposit.collects);
    if (collectors.length === 0) return;
    // Scheduled after the fields' own process, and before any cell moves.
    model.schedule({
      name: "internalisation",
      phase: "fields",
      advance() {
        for (const entity of cells.all()) {
          for (const deposit of collectors)
            if (deposit.isActive(entity))
              deposit.collect(entity, deposit.mesh ? coverage.on(deposit.mesh, entity) : coverage.of(entity));
        }
      },
    });
  },
});
