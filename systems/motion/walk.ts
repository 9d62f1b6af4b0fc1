import { Heading } from "../../components/motion.ts";
import type { Columns } from "../../src/core/component.ts";
import type { Random } from "../../src/core/random.ts";
import { NUMBER, SPEED, TIME } from "../../src/expr/dimension.ts";
import { fail } from "../../src/model/settings.ts";
import { CellValues } from "../cells/cell-values.ts";
import type { Cells } from "../cells/cells.ts";
import { labelOf } from "../cells/types.ts";
import { motionPlace, motionSetting, readDirection, readScalar } from "./settings.ts";

/** Keys of the walk that mean nothing without another. */
const NEEDS = [
  ["speed", "persistence"],
  ["persistence", "speed"],
  ["bias", "direction"],
  ["direction", "bias"],
  ["bias", "speed"],
] as const;
const MAX_TURNS = 1e6;

/**
 * A walk at constant speed whose turns fall at their exact, exponentially distributed times. A new heading lies along
 * bias x direction + (1 - bias) x a random unit vector (Ghaffarizadeh et al. 2018).
 */
export class Walk {
  private readonly heading: Columns<typeof Heading.shape>;
  private readonly bias?: CellValues;
  private readonly direction: CellValues[];
  private readonly drawn = new Float64Array(3);

  private constructor(
    private readonly cells: Cells,
    readonly speed: CellValues,
    private readonly persistence: CellValues,
  ) {
    this.heading = cells.entities.columns(Heading);
    this.bias = readScalar(cells, "bias", NUMBER, "from 0 to 1");
    const placeOf = (entity: number): object => motionPlace(cells, entity, (motion) => motion.direction);
    this.direction = (readDirection(cells) ?? []).map(
      (tree) => new CellValues(cells, tree, { name: "the direction", must: "finite", placeOf }),
    );
  }

  /** Nothing if no cell walks. */
  static read(cells: Cells): Walk | undefined {
    for (const state of cells.states) {
      for (const [key, needed] of NEEDS) {
        const written = motionSetting(state, (motion) => motion[key]);
        if (written && !motionSetting(state, (motion) => motion[needed]))
          fail(
            written,
            `a walk with a "${key}" needs a "${needed}" too, and ${labelOf(state)} has none`,
            "key",
          );
      }
    }
    const speed = readScalar(cells, "speed", SPEED, "zero or more");
    const persistence = readScalar(cells, "persistence", TIME, "positive", 1);
    return speed && persistence && new Walk(cells, speed, persistence);
  }

  refresh(entities: Int32Array): void {
    this.speed.refresh(entities);
    this.persistence.refresh(entities);
    this.bias?.refresh(entities);
    for (const part of this.direction) part.refresh(entities);
  }

  /** Adds the way that a cell walks in `dt` to `out`. */
  advance(entity: number, dt: number, random: Random, out: Float64Array): void {
    const { x, y, z } = this.heading;
    const speed = this.speed.at(entity);
    const persistence = this.persistence.at(entity);
    if (speed === 0) {
      // A cell that sets off again does so afresh.
      x[entity] = y[entity] = z[entity] = 0;
      return;
    }
    if (dt > MAX_TURNS * persistence) {
      const place = motionPlace(this.cells, entity, (motion) => motion.persistence);
      throw this.cells.faultIn(
        entity,
        place,
        `a diffusivity would do better than over ${MAX_TURNS} turns in a step`,
      );
    }
    if (x[entity] === 0 && y[entity] === 0 && z[entity] === 0) this.turn(entity, random);
    for (let left = dt; ; this.turn(entity, random)) {
      const run = Math.min(left, persistence * random.exponential());
      out[0] += speed * run * x[entity];
      out[1] += speed * run * y[entity];
      out[2] += speed * run * z[entity];
      if (run === left) return;
      left -= run;
    }
  }

  private turn(entity: number, random: Random): void {
    const { drawn, direction, heading } = this;
    random.direction(this.cells.domain.dimensions, drawn);
    const bias = this.bias?.at(entity) ?? 0;
    if (bias > 0) {
      const length = lengthOf(direction[0].at(entity), direction[1].at(entity), direction[2].at(entity));
      for (let axis = 0; axis < 3; axis++)
        drawn[axis] = (1 - bias) * drawn[axis] + (bias * direction[axis].at(entity)) / length;
    }
    const length = lengthOf(drawn[0], drawn[1], drawn[2]);
    heading.x[entity] = drawn[0] / length;
    heading.y[entity] = drawn[1] / length;
    heading.z[entity] = drawn[2] / length;
  }
}

/** 1 for the zero vector, which dividing by this then leaves as it is. */
function lengthOf(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z) || 1;
}
