import { InputError } from "../../core/errors.ts";
import { LIMITS, moreThan } from "../../core/limits.ts";
import type { Drawing } from "./drawing.ts";
import { type Raster, readPng } from "./png.ts";

/** The pixels of a PNG file that have a grey value, or else those more than half as bright as the brightest. */
export function readMask(
  bytes: Uint8Array,
  file: string,
  label?: number,
): { width: number; height: number; inside: Uint8Array } {
  const { width, height, labels, brightness } = readPng(bytes, file);
  const half = brightness.reduce((most, value) => Math.max(most, value)) / 2;
  const inside = new Uint8Array(labels.length);
  for (let k = 0; k < inside.length; k++)
    inside[k] = Number(label === undefined ? brightness[k] > half : labels[k] === label);
  if (!inside.includes(1))
    throw new InputError(
      `${file}: no pixel ${label === undefined ? "is bright" : `has the grey value ${label}`}`,
    );
  return { width, height, inside };
}

/** Each label but the background is a cell. In a mask, which has only one, each piece joined by edges is. */
export function drawingOf({ width, height, labels }: Raster, file: string, background = 0): Drawing {
  const refuseCrowd = (count: number): void => {
    if (count > LIMITS.drawnCells)
      throw new InputError(
        `${file}: this image has ${moreThan(LIMITS.drawnCells, "cells")}; is it a photograph?`,
      );
  };
  const found = new Set<number>();
  for (let k = 0; k < labels.length; k++)
    if (labels[k] !== labels[k - 1] && labels[k] !== background) refuseCrowd(found.add(labels[k]).size);

  const distinct = [...found].sort((a, b) => a - b);
  const ownerOf = new Map(distinct.map((label, k) => [label, k + 1]));
  const owners = new Int32Array(labels.length);
  for (let k = 0; k < labels.length; k++)
    owners[k] = labels[k] === labels[k - 1] ? owners[k - 1] : (ownerOf.get(labels[k]) ?? 0);
  const count = distinct.length === 1 ? numberPieces(owners, width) : distinct.length;
  refuseCrowd(count);

  const firstSites = new Int32Array(count + 1);
  for (let site = owners.length - 1; site >= 0; site--) firstSites[owners[site]] = site;
  const cells = [...firstSites.subarray(1)].map((site) => ({
    label: `${file}: the cell at pixel (${site % width}, ${height - 1 - Math.floor(site / width)})`,
    values: new Map<string, number>(),
  }));
  return { shape: [width, height, 1], owners, cells };
}

function numberPieces(owners: Int32Array, width: number): number {
  const unvisited = new Uint8Array(owners);
  let count = 0;
  for (let start = 0; start < owners.length; start++) {
    if (!unvisited[start]) continue;
    count++;
    for (const pending = [start]; pending.length > 0; ) {
      const site = pending.pop() as number;
      if (!unvisited[site]) continue;
      unvisited[site] = 0;
      owners[site] = count;
      if (site % width > 0) pending.push(site - 1);
      if (site % width < width - 1) pending.push(site + 1);
      if (site >= width) pending.push(site - width);
      if (site + width < owners.length) pending.push(site + width);
    }
  }
  return count;
}
