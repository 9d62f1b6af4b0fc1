import * as z from "zod";
import { unknownName } from "../../src/core/errors.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, fail, identifier, pick } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { CELLS } from "../cells/cells.ts";
import type { CellType } from "../cells/types.ts";
import { FLUID } from "../flow/fluid.ts";
import { MOTION } from "../motion/motion.ts";
import { WALLS, type Wall } from "../walls/wall.ts";
import { LAYER_FIELDS } from "./field.ts";
import { TissueLayer } from "./layer.ts";
import { showLayer } from "./picture.ts";
import { scheduleRecruitment } from "./recruitment.ts";
import { reduceOverRegions } from "./reductions.ts";
import { Residents } from "./residents.ts";
import { type LayerSettings, layerSchema, residentKeys } from "./schema.ts";

const LAYERS = defineService<readonly TissueLayer[]>("layers");
const RESIDENTS = defineService<ReadonlyMap<TissueLayer, Residents>>("cells in layers");
/** By layer, what takes its fields through a tick. */
const STEPS = defineService<((dt: number) => void)[]>("steps of layers");

/** Layers of tissue behind walls. It comes after the walls, and before the cells' exchange, which reads its shells. */
export const layersSystem = defineSystem({
  name: "layers",
  keys: {
    layers: z.record(identifier, layerSchema).optional().describe("Layers of tissue behind walls, by name"),
  },
  extensions: [residentKeys],

  declare(model, { layers: settings }) {
    const homes = homesOfCells(model, Object.keys(settings ?? {}));
    if (!settings || Object.keys(settings).length === 0) return;
    const [walls, fluid] = [model.find(WALLS), model.find(FLUID)];
    if (!walls?.length || !fluid) fail(settings, 'a layer lies behind a wall: add "walls"', "key");
    if (fluid.space.domain.periodic.includes(true))
      fail(settings, "a layer has two ends, so it cannot lie in a periodic domain", "key");

    const taken = new Set<Wall>();
    const layers = Object.entries(settings).map(([name, own]) => {
      const wall = wallOf(walls, own);
      if (taken.has(wall)) fail(own, `the wall "${wall.name}" has a layer already`, "key");
      taken.add(wall);
      return blame(own, () => new TissueLayer(model, fluid, name, wall, own), "key");
    });
    model.provide(LAYERS, layers);
    model.provide(
      LAYER_FIELDS,
      layers.flatMap(({ fields }) => fields),
    );
    model.provide(RESIDENTS, new Map(layers.flatMap((layer) => settle(layer, homes))));
    reduceOverRegions(layers.flatMap(({ regions }) => regions));
  },

  build(model) {
    const layers = model.find(LAYERS);
    if (!layers) return;
    for (const layer of layers) {
      const residents = model.need(RESIDENTS).get(layer);
      residents?.build();
      layer.build();
      showLayer(layer);
      for (const [k, entering] of layer.settings.recruit?.entries() ?? []) {
        const cells = model.find(CELLS) ?? fail(entering, 'the scenario has no "cells"', "key");
        scheduleRecruitment(
          layer.region,
          cells,
          residents?.types ?? [],
          entering,
          `layers/${layer.name}/recruit ${k}`,
        );
      }
      for (const { name } of layer.fields) model.defaultObservables.set(`mean_${name}`, `mean(${name})`);
      if (layer.settings.growth) model.defaultObservables.set(`${layer.name}_volume`, `${layer.name}.volume`);
    }
    const steps = model.provide(STEPS, []);
    model.schedule({
      name: "layers/fields",
      phase: "fields",
      advance(dt) {
        for (const step of steps) step(dt);
      },
    });
  },
});

/** Compiles the layers' equations. It comes after the cells' exchange, whose terms are part of them. */
export const layerEquationsSystem = defineSystem({
  name: "layer equations",
  build(model) {
    for (const layer of model.find(LAYERS) ?? []) model.need(STEPS).push(layer.planFields());
  },
});

/** The name of the layer that each type of cell lives in, for those that live in one. */
function homesOfCells(model: Model, layers: readonly string[]): Map<CellType, string> {
  const homes = new Map<CellType, string>();
  for (const type of model.find(CELLS)?.types ?? []) {
    const { layer } = residentKeys.read(type.settings);
    if (layer === undefined) continue;
    if (!layers.includes(layer)) fail([type.settings, "layer"], unknownName("layer", layer, layers));
    homes.set(type, layer);
  }
  return homes;
}

function settle(layer: TissueLayer, homes: ReadonlyMap<CellType, string>): [TissueLayer, Residents][] {
  const types = [...homes.keys()].filter((type) => homes.get(type) === layer.name);
  if (types.length === 0) return [];
  const { model } = layer.region;
  const residents = new Residents(layer.region, model.need(CELLS), types);
  layer.passengers = residents;
  for (const { index } of types.flatMap(({ states }) => states))
    model.need(MOTION).habitats[index] = residents;
  return [[layer, residents]];
}

function wallOf(walls: readonly Wall[], settings: LayerSettings): Wall {
  if (settings.wall) return pick(walls, settings.wall, "wall", [settings, "wall"]);
  return walls.length === 1 ? walls[0] : fail(settings, 'say which "wall" this lies behind', "key");
}
