import * as z from "zod";
import { unknownName } from "../core/errors.ts";
import { clash, type Dimension, isKnown, LENGTH, unknownDimension } from "../expr/dimension.ts";
import { AXES, perAxis, type Triple } from "../numerics/grid.ts";
import type { Model } from "./model.ts";
import { about, fail, identifier, type Place } from "./settings.ts";

export const axesSchema = z
  .array(z.union([identifier, z.strictObject({ name: identifier, unit: z.string().optional(), about })]))
  .describe("Names for axes that are traits or states. One that keeps its name x, y or z is space");

/** What an axis of the domain measures. Whatever its name, it is also x, y or z by its position. */
export interface AxisMeaning {
  readonly name: string;
  readonly dimension: Dimension;
  readonly isSpace: boolean;
}

export function readAxes(
  model: Model,
  written: z.output<typeof axesSchema> | undefined,
  dimensions: number,
): Triple<AxisMeaning> {
  if (written && written.length !== dimensions)
    fail(
      written,
      `expected ${dimensions} names, one for each axis of the domain, but found ${written.length}`,
    );

  return perAxis((axis) => {
    const entry = written?.[axis] ?? AXES[axis];
    if (!written || entry === AXES[axis]) return { name: AXES[axis], dimension: LENGTH, isSpace: true };

    const settings = typeof entry === "string" ? { name: entry } : entry;
    if (AXES.some((name) => name === settings.name))
      fail(
        [written, axis],
        `x, y and z are the axes of space, in that order: write a plain ${AXES[axis]} here, or another name`,
      );
    return { name: settings.name, dimension: model.declaredDimension(settings), isSpace: false };
  });
}

/** The dimension of a distance in any direction. Across unlike axes it is left open. */
export function sharedDimension(axes: readonly AxisMeaning[]): Dimension {
  const [{ dimension }] = axes;
  const areAlike = axes.every((axis) => isKnown(axis.dimension) && !clash(axis.dimension, dimension));
  return areAlike || axes.length === 1 ? dimension : unknownDimension();
}

/** The position of an axis that is called by its own name or by x, y or z; -1 if there is none. */
export function findAxis(axes: readonly AxisMeaning[], name: string): number {
  return axes.findIndex((axis, index) => name === axis.name || name === AXES[index]);
}

/** Settings by wall, with those such as `agemax` renamed after their position. `others` are further valid keys. */
export function byPosition<T>(
  axes: readonly AxisMeaning[],
  settings: Readonly<Record<string, T>>,
  others: readonly string[] = [],
): Record<string, T> {
  const renamed: Record<string, T> = {};
  for (const [key, value] of Object.entries(settings)) {
    const place: Place = [settings, key];
    const [, name, end] = /^(.+)(min|max)$/.exec(key) ?? [];
    const axis = findAxis(axes, name);
    if (axis < 0 && !others.includes(key)) {
      const walls = axes.flatMap((each) => [`${each.name}min`, `${each.name}max`]);
      fail(place, unknownName("key", key, [...walls, ...others]), "key");
    }

    const wall = axis < 0 ? key : `${AXES[axis]}${end}`;
    if (wall in renamed) fail(place, `the wall ${wall} is given twice, under two names`, "key");
    renamed[wall] = value;
  }
  return renamed;
}
