import type { CellLayer, Frame } from "../../model/frame.ts";
import { layersOf } from "./layers.ts";
import { roundDown } from "./wording.ts";

/** A map whose sides differ by more than this is stretched, until they differ by no less than `WANTED`. */
const MOST_SLENDER = 8;
const WANTED = 2.5;

/**
 * The round factor on the upward axis that makes a long, thin map readable; below 1 if the map is tall.
 * Cells keep their shapes, so it is 1 with any but points.
 */
export function stretchFor(frame: Frame, across: number, up: number): number {
  const aspect = Math.max(across / up, up / across);
  if (aspect <= MOST_SLENDER || layersOf(frame, "cells").some(hasShapes)) return 1;
  const factor = roundDown(aspect / WANTED);
  return across > up ? factor : 1 / factor;
}

function hasShapes({ properties }: CellLayer): boolean {
  const bodies = properties.find(({ name }) => name === "body")?.labels;
  return !bodies?.every((body) => body === "point");
}

/** Such as "y stretched 10×". `names` are those of the axes across and up. */
export function stretchText(stretch: number, names: readonly string[]): string {
  return `${names[stretch > 1 ? 1 : 0]} stretched ${Math.round(Math.max(stretch, 1 / stretch))}×`;
}
