import { PottsCell } from "../../components/potts.ts";
import { RunError } from "../../src/core/errors.ts";
import { NUMBER } from "../../src/expr/dimension.ts";
import type { LatticeLayer } from "../../src/model/frame.ts";
import { placeText } from "../../src/model/settings.ts";
import { defineService, defineSystem, type System } from "../../src/model/system.ts";
import { CELLS } from "../cells/cells.ts";
import { POPULATION } from "../cells/population.ts";
import { CONTACTS } from "../contacts/contacts.ts";
import { keepingVelocity } from "../motion/velocity.ts";
import { followCentroids, PottsBody } from "./body.ts";
import { findMiscount, refuseMisplacedKeys, requireSizeTerm } from "./checks.ts";
import { defineCompactness } from "./measures/compactness.ts";
import { defineCooled } from "./measures/cooled.ts";
import { defineLacunae } from "./measures/lacunae.ts";
import { defineTouch } from "./measures/touch.ts";
import { POTTS, Potts } from "./potts.ts";
import { energyKeys, pottsKeys, seedKeys } from "./schema.ts";
import { defineShapeNames } from "./shape/names.ts";
import { Sweep } from "./sweep/sweep.ts";
import { actTerm } from "./terms/act.ts";
import { cellEnergyTerm } from "./terms/cell-energy.ts";
import { chemotaxisTerm } from "./terms/chemotaxis.ts";
import { connectivityTerm } from "./terms/connectivity.ts";
import { contactTerm } from "./terms/contact.ts";
import { forceTerm } from "./terms/force.ts";
import { frozenTerm } from "./terms/frozen.ts";
import { lengthTerm } from "./terms/length.ts";
import { perimeterTerm } from "./terms/perimeter.ts";
import { persistenceTerm } from "./terms/persistence.ts";
import { siteEnergyTerm } from "./terms/site-energy.ts";
import { sizeTerm } from "./terms/size.ts";

const SWEEP = defineService<Sweep>("potts sweep");

/** Cells with shapes: the cellular Potts model of Graner and Glazier (1992). */
const pottsSystem = defineSystem({
  name: "potts",
  keys: pottsKeys,
  extensions: [energyKeys, seedKeys],

  declare(model, { potts: settings }) {
    const cells = model.find(CELLS);
    refuseMisplacedKeys(cells, settings);
    if (!cells || !settings) return;
    const potts = model.provide(POTTS, new Potts(cells, settings));
    defineShapeNames(potts);
    cells.addBody(new PottsBody(potts));
    model.need(CONTACTS).offer("potts", defineTouch(potts));
    defineCooled(potts, model.provide(SWEEP, new Sweep(potts)));
    defineLacunae(potts);
    defineCompactness(potts);
  },

  build(model) {
    const potts = model.find(POTTS);
    if (!potts) return;
    requireSizeTerm(potts);
    potts.addTerm(contactTerm(potts));
    scheduleSweep(potts, model.need(SWEEP));
    model.addInvariant("Potts cells equal a recount", () => findMiscount(potts));
    model.show(() => latticeLayer(potts));
  },
});

/** The lattice, and then its energy terms. */
export const pottsSystems = [
  // One to a line.
  pottsSystem,
  sizeTerm,
  forceTerm,
  frozenTerm,
  perimeterTerm,
  lengthTerm,
  connectivityTerm,
  chemotaxisTerm,
  actTerm,
  persistenceTerm,
  siteEnergyTerm,
  cellEnergyTerm,
] as const satisfies readonly System[];

function scheduleSweep(potts: Potts, sweep: Sweep): void {
  const { model, settings, lattice, stepLength } = potts;
  const { clock } = model.world;
  const population = model.need(POPULATION);
  const temperatureNow = model.value(settings.temperature, NUMBER);
  const move = keepingVelocity(potts.cells, PottsCell, (dt) => {
    const end = clock.time + dt;
    const due = Math.floor(end / stepLength + 1e-6) - potts.steps;
    if (due <= 0) return;
    const temperature = temperatureNow();
    if (!(temperature >= 0 && Number.isFinite(temperature))) {
      const reason = `this must be zero or more, but it is ${temperature} at t = ${clock.time}`;
      throw new RunError(`${placeText(settings.temperature)}: ${reason}`);
    }
    sweep.run(due, temperature);
    followCentroids(potts, potts.all());
  });
  model.schedule({
    name: "potts",
    phase: "motion",
    advance(dt, count) {
      move(dt, count);
      if (settings.vanishing)
        for (const entity of potts.all())
          if (lattice.cells.sites[entity] === 0) population.remove(entity, clock.time + dt);
    },
  });
}

function latticeLayer({ lattice, cells }: Potts): LatticeLayer {
  const owners = new Int32Array(lattice.grid.voxels);
  lattice.forEachSite((site, voxel) => {
    owners[voxel] = cells.cell.id[lattice.owners[site]];
  });
  return { kind: "lattice", name: "potts", shape: lattice.grid.shape, owners };
}
