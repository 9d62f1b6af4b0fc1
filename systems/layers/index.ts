import * as z from "zod";
import { blame, fail, identifier, pick } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { FLUID } from "../flow/fluid.ts";
import { WALLS, type Wall } from "../walls/wall.ts";
import { LAYER_FIELDS } from "./field.ts";
import { TissueLayer } from "./layer.ts";
import { reduceOverRegions } from "./reductions.ts";
import { type LayerSettings, layerSchema } from "./schema.ts";

const LAYERS = defineService<readonly TissueLayer[]>("layers");
/** By layer, what takes its fields through a tick. */
const STEPS = defineService<((dt: number) => void)[]>("steps of layers");

/** Layers of tissue behind walls. It comes after the walls, and before the cells' exchange, which reads its shells. */
export const layersSystem = defineSystem({
  name: "layers",
  keys: {
    layers: z.record(identifier, layerSchema).optional().describe("Layers of tissue behind walls, by name"),
  },

  declare(model, { layers: settings }) {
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
    reduceOverRegions(layers.flatMap(({ regions }) => regions));
  },

  build(model) {
    const layers = model.find(LAYERS);
    if (!layers) return;
    for (const layer of layers) {
      layer.build();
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

function wallOf(walls: readonly Wall[], settings: LayerSettings): Wall {
  if (settings.wall) return pick(walls, settings.wall, "wall", [settings, "wall"]);
  return walls.length === 1 ? walls[0] : fail(settings, 'say which "wall" this lies behind', "key");
}
