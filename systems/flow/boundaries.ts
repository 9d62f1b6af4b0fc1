import { LENGTH, NUMBER, PRESSURE, SPEED } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, type Place } from "../../src/model/settings.ts";
import type { Faces } from "../../src/numerics/flow/faces.ts";
import { axisOf, type Boundary, type Pair, SIDES, type Side } from "../../src/numerics/flow/options.ts";
import { Inlet } from "./inlet.ts";
import type { Inputs } from "./inputs.ts";
import type { ConditionSettings, FlowSettings } from "./schema.ts";
import type { FlowSpace } from "./space.ts";

const SHORTHAND: Readonly<Record<string, ConditionSettings>> = {
  wall: { wall: {} },
  symmetry: { symmetry: true },
  outlet: { outlet: {} },
};

/** The conditions on the sides of the box. */
export class Boundaries {
  readonly list: Boundary[] = [];
  private readonly places = new Map<Boundary, Place>();
  private readonly inlets = new Map<Boundary, Inlet>();

  constructor(
    private readonly model: Model,
    private readonly space: FlowSpace,
    private readonly inputs: Inputs,
    private readonly settings: FlowSettings,
  ) {
    const { boundaries = {} } = settings;
    const { mesh } = space;
    for (const side of SIDES) {
      const given = boundaries[side];
      if (!given) continue;
      const place: Place = [boundaries, side];
      if (mesh.axes[axisOf(side)].periodic)
        fail(place, `the domain is periodic along ${side[0]}, so it has no side ${side}`, "key");
      if (side === "ymin" && mesh.axisymmetric && mesh.y.start === 0 && given !== "symmetry") {
        fail(place, "this side is the axis, which takes no condition");
      }
      if (typeof given === "string") this.add(side, SHORTHAND[given], place);
      else for (const condition of [given].flat()) this.add(side, condition, condition);
    }
    const [first, ...others] = this.list.filter(({ kind }) => kind === "inlet" || kind === "opening");
    if (first?.kind === "inlet" && others.length === 0) {
      fail(
        this.places.get(first) as Place,
        'the fluid that enters here has no way out: make another side an "outlet"',
      );
    }
  }

  /** Called once the walls have been cut. */
  fit(faces: Faces): void {
    for (const [boundary, place] of this.places) {
      if (boundary.kind === "wall" || boundary.kind === "symmetry") continue;
      const ports = faces.ports.filter((port) => port.boundary === boundary);
      if (ports.length === 0)
        fail(place, `no fluid touches this part of ${boundary.side}, or it is narrower than the grid`);
      this.inlets.get(boundary)?.fit(faces, boundary.side, ports);
    }
  }

  private add(side: Side, { between, ...condition }: ConditionSettings, place: Place): void {
    const { model, inputs } = this;
    const kinds = Object.keys(condition);
    if (kinds.length !== 1) {
      fail(
        place,
        `give one of inlet, outlet, wall and symmetry, not ${kinds.join(" and ") || "none"}; a list divides a side`,
      );
    }
    const where = { side, range: between && this.range(side, between) };
    const [low, high] = where.range ?? [-Infinity, Infinity];
    if (
      this.list.some(
        (other) => other.side === side && !(other.range && (other.range[1] <= low || high <= other.range[0])),
      )
    ) {
      fail(place, `this overlaps another condition on ${side}: give each its own "between"`);
    }
    const { outlet, wall } = condition;
    const inlet = condition.inlet && new Inlet(model, this.space, inputs, condition.inlet);
    let boundary: Boundary = { ...where, kind: "symmetry" };
    if (inlet) boundary = { ...where, kind: "inlet", speed: inlet.speed };
    if (wall) boundary = { ...where, kind: "wall", speed: wall.speed && inputs.varying(wall.speed, SPEED) };
    if (outlet) {
      if (outlet.backflow && this.settings.equations === "stokes")
        fail(outlet.backflow, "this has no effect on Stokes flow");
      const backflow = outlet.backflow && model.constant(outlet.backflow, NUMBER, { must: "zero or more" });
      if (backflow && backflow > 1)
        fail([outlet, "backflow"], `this is a share from 0 to 1, but it is ${backflow}`);
      boundary = {
        ...where,
        kind: "opening",
        backflow,
        pressure: outlet.pressure && inputs.varying(outlet.pressure, PRESSURE),
      };
    }
    this.list.push(boundary);
    this.places.set(boundary, place);
    if (inlet) this.inlets.set(boundary, inlet);
  }

  private range(side: Side, between: Expression[]): Pair {
    const [low, high] = between.map((end) => this.model.constant(end, LENGTH));
    const { start, end } = this.space.mesh.axes[1 - axisOf(side)];
    const slack = 1e-9 * (end - start);
    if (low < start - slack || high > end + slack || low >= high) {
      fail(
        between,
        `expected a rising range within the side, which spans ${start} to ${end}, but found ${low} to ${high}`,
      );
    }
    return [low, high];
  }
}
