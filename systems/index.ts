import type { System } from "../src/model/system.ts";
import { averagesSystem } from "./averages/index.ts";
import { cellRulesSystem } from "./cell-rules/index.ts";
import { cellsSystem } from "./cells/index.ts";
import { cellSupplySystem, cellsInFlowSystem } from "./cells-in-flow/index.ts";
import { contactsSystem } from "./contacts/index.ts";
import { eventsSystem } from "./events/index.ts";
import { exchangeSystem } from "./exchange/index.ts";
import { fieldsSystem } from "./fields/index.ts";
import { flowSystem } from "./flow/index.ts";
import { fluidSolidSystem } from "./fluid-solid/index.ts";
import { globalsSystem } from "./globals/index.ts";
import { handoverSystem } from "./handover/index.ts";
import { imagingSystem } from "./imaging/index.ts";
import { layerEquationsSystem, layersSystem } from "./layers/index.ts";
import { lifeCycleSystem } from "./life-cycle/index.ts";
import { lumpyFieldsSystem } from "./lumpy-fields/index.ts";
import { mechanicsSystem } from "./mechanics/index.ts";
import { motionSystem } from "./motion/index.ts";
import { networkSystem } from "./network/index.ts";
import { noiseSystem } from "./noise/index.ts";
import { placementSystem } from "./placement/index.ts";
import { pottsSystems } from "./potts/index.ts";
import { randomFieldsSystem } from "./random-fields/index.ts";
import { reactionsSystem } from "./reactions/index.ts";
import { regionsSystem } from "./regions/index.ts";
import { sbmlSystem } from "./sbml/index.ts";
import { schedulesSystem } from "./schedules/index.ts";
import { solidsSystem } from "./solids/index.ts";
import { tracksSystem } from "./tracks/index.ts";
import { wallsSystem } from "./walls/index.ts";

/** The systems that every scenario can use, in the order in which they are set up. */
export const builtInSystems = [
  // One to a line.
  sbmlSystem,
  cellRulesSystem,
  schedulesSystem,
  reactionsSystem,
  fieldsSystem,
  lumpyFieldsSystem,
  randomFieldsSystem,
  globalsSystem,
  cellsSystem,
  contactsSystem,
  ...pottsSystems,
  motionSystem,
  mechanicsSystem,
  handoverSystem,
  placementSystem,
  cellsInFlowSystem,
  flowSystem,
  networkSystem,
  wallsSystem,
  solidsSystem,
  layersSystem,
  fluidSolidSystem,
  cellSupplySystem,
  exchangeSystem,
  layerEquationsSystem,
  noiseSystem,
  lifeCycleSystem,
  tracksSystem,
  eventsSystem,
  averagesSystem,
  regionsSystem,
  imagingSystem,
] as const satisfies readonly System[];
