import type { Tree } from "../../src/expr/tree.ts";
import { compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { fail, type Place } from "../../src/model/settings.ts";
import type { Advection, Port } from "../../src/numerics/advection.ts";
import { outwardSign } from "../../src/numerics/diffusion/faces.ts";
import { type Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";
import { FLOW, type Flow } from "../flow/flow.ts";
import type { GridField } from "./grid-field.ts";

/** The flow, if it can carry this field. */
export function flowFor(model: Model, field: GridField): Flow {
  const { mask } = field;
  const place: Place = [field.settings, "advection"];
  const flow =
    model.find(FLOW) ?? fail(place, 'the scenario has no "flow": add one, or write a velocity here');
  const missed = mask?.inside.findIndex((inside, voxel) => !inside && flow.mask?.inside[voxel] !== 0) ?? -1;
  if (missed >= 0)
    fail(
      place,
      `a field that the flow carries must fill the lumen, but this is absent at ${field.placeOf(missed)}`,
    );
  return flow;
}

/** The volume that crosses one face of a voxel in unit time, from what `Flow.fluxes` gives. */
export function fluxThrough(
  fluxes: readonly Float64Array[],
  { shape }: Grid,
  voxel: number,
  side: number,
): number {
  const upper = (side % 2) * (side < 2 ? 1 : shape[0] + 1);
  return fluxes[side >> 1][voxel + Math.floor(voxel / shape[0]) + upper];
}

// Each of these returns a function that brings the rates of a scheme up to date.

/** The flow's own fluxes, which cancel in every voxel. */
export function flowVelocity(model: Model, field: GridField, scheme: Advection): () => void {
  const { grid, mask } = field;
  const flow = flowFor(model, field);
  let edition: number | undefined;
  return () => {
    if (edition === flow.edition) return;
    edition = flow.edition;
    const fluxes = flow.fluxes(mask);
    fillRates(scheme, (voxel, side) => fluxThrough(fluxes, grid, voxel, side) / grid.meanVolume);
  };
}

/** A velocity that is read at the middle of each face. */
export function writtenVelocity(
  field: GridField,
  scheme: Advection,
  trees: readonly Tree[],
  open: readonly Port[],
): () => void {
  const { grid } = field;
  const compiled = trees.map((tree) => compileAtPoints([field.settings, "advection"], tree));
  return () => {
    const components = compiled.map((prepare) => prepare());
    const rateOn = (voxel: number, side: number): number =>
      components[side >> 1](...faceCentre(field, voxel, side)) * (grid.areaOf(voxel, side) / grid.meanVolume);
    fillRates(scheme, rateOn, open);
  };
}

export function faceCentre({ grid }: GridField, voxel: number, side: number): Triple {
  const shift = (outwardSign(side) * grid.widthOf(side >> 1, voxel)) / 2;
  return perAxis(
    (axis) => grid.centres[axis][grid.indexAlong(axis, voxel)] + (axis === side >> 1 ? shift : 0),
  );
}

function fillRates(
  scheme: Advection,
  rateOn: (voxel: number, side: number) => number,
  open: readonly Port[] = scheme.ports,
): void {
  for (const [axis, { above, rate }] of scheme.crossings.entries())
    for (let i = 0; i < rate.length; i++) if (above[i] !== i) rate[i] = rateOn(i, 2 * axis + 1);
  for (const { side, voxels, rate } of open)
    for (let k = 0; k < rate.length; k++) rate[k] = rateOn(voxels[k], side);
  scheme.findFastest();
}
