import { LENGTH, NUMBER, PRESSURE, SPEED } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, type Place } from "../../src/model/settings.ts";
import type { Faces } from "../../src/numerics/flow/faces.ts";
import { axisOf, type Boundary, type Pair, SIDES, type Side } from "../../src/numerics/flow/options.ts";
import { Inlet } from "./inlet.ts";
import type { Inputs } from "./inputs.ts";
import type { ConditionSettings, FlowSettings, InletSettings, OutletSettings } from "./schema.ts";
import type { FlowSpace } from "./space.ts";
import { WindkesselOutlet } from "./windkessel-outlet.ts";

type Opening = Omit<Boundary & { kind: "opening" }, "side" | "range">;

const SHORTHAND: Readonly<Record<string, ConditionSettings>> = {
  wall: { wall: {} },
  symmetry: { symmetry: true },
  outlet: { outlet: {} },
};

/** The conditions on the sides of the box. */
export class Boundaries {
  readonly list: Boundary[] = [];
  readonly windkessels: WindkesselOutlet[] = [];
  /** For each inlet and outlet, its own name or else that of its side. */
  readonly names = new Map<Boundary, string>();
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
    if (space.surface) this.list.push({ side: "ymax", kind: "opening" });
    const [first, ...others] = this.list.filter(({ kind }) => kind === "inlet" || kind === "opening");
    if (first?.kind === "inlet" && others.length === 0) {
      fail(
        this.places.get(first) as Place,
        'the fluid that enters here has no way out: make another side an "outlet"',
      );
    }
  }

  named(name: string): Boundary | undefined {
    return this.list.find((boundary) => this.names.get(boundary) === name);
  }

  /** The mean pressure on the openings at the start. */
  startingPressure({ ports, position }: Faces): number {
    const pressures = ports.flatMap(({ face, boundary }) => {
      if (boundary.kind !== "opening") return [];
      const given = boundary.pressure?.(position[0][face], position[1][face], 0) ?? 0;
      return given + (boundary.load?.relation(0, 0)[0] ?? 0);
    });
    return pressures.reduce((sum, pressure) => sum + pressure / pressures.length, 0);
  }

  /** Called each time that the walls have cut the mesh. */
  fit(faces: Faces): void {
    for (const [boundary, place] of this.places) {
      if (boundary.kind === "wall" || boundary.kind === "symmetry") continue;
      const ports = faces.ports.filter((port) => port.boundary === boundary);
      if (ports.length === 0)
        fail(place, `no fluid touches this part of ${boundary.side}, or it is narrower than the grid`);
      this.inlets.get(boundary)?.fit(faces, boundary.side, ports);
    }
  }

  private add(side: Side, { between, name, ...condition }: ConditionSettings, place: Place): void {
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
    const byPressure =
      condition.inlet?.pressure && this.pressureInlet(condition.inlet, condition.inlet.pressure);
    const inlet =
      condition.inlet && !byPressure ? new Inlet(model, this.space, inputs, condition.inlet) : undefined;
    let boundary: Boundary = { ...where, kind: "symmetry" };
    if (inlet) boundary = { ...where, kind: "inlet", speed: inlet.speed };
    if (byPressure) boundary = { ...where, ...byPressure };
    if (wall) boundary = { ...where, kind: "wall", speed: wall.speed && inputs.varying(wall.speed, SPEED) };
    if (outlet) boundary = { ...where, ...this.outlet(outlet) };

    const isOpen = condition.inlet || outlet;
    if (name && !isOpen) fail([place, "name"], "only an inlet or an outlet has a name", "key");
    if (name && (this.named(name) || SIDES.some((taken) => taken === name)))
      fail([place, "name"], `"${name}" is taken by a side, or by another inlet or outlet`);
    this.list.push(boundary);
    this.places.set(boundary, place);
    if (isOpen) this.names.set(boundary, name ?? side);
    if (inlet) this.inlets.set(boundary, inlet);
  }

  private pressureInlet(settings: InletSettings, written: Expression): Opening {
    const other = Object.keys(settings).find((key) => key !== "pressure" && key !== "waveform");
    if (other)
      fail([settings, other], 'an inlet that has a "pressure" takes only a "waveform" beside it', "key");
    const pressure = this.inputs.varying(written, PRESSURE);
    const factor = settings.waveform ? this.inputs.varying(settings.waveform, NUMBER) : () => 1;
    return {
      kind: "opening",
      square: true,
      backflow: 0,
      pressure: (x, y, t) => pressure(x, y, t) * factor(x, y, t),
    };
  }

  private outlet(settings: OutletSettings): Opening {
    const { model, space, inputs } = this;
    if (settings.backflow && this.settings.equations === "stokes")
      fail(settings.backflow, "this has no effect on Stokes flow");
    const backflow = settings.backflow && model.constant(settings.backflow, NUMBER, { must: "zero or more" });
    if (backflow && backflow > 1)
      fail([settings, "backflow"], `this is a share from 0 to 1, but it is ${backflow}`);
    if (settings.pressure && settings.windkessel)
      fail(
        [settings, "pressure"],
        'the Windkessel sets the pressure here: give it a "venous_pressure" instead',
        "key",
      );

    const load = settings.windkessel && new WindkesselOutlet(model, space, inputs, settings.windkessel);
    if (load) this.windkessels.push(load);
    return {
      kind: "opening",
      backflow,
      load,
      pressure: settings.pressure && inputs.varying(settings.pressure, PRESSURE),
      shear: settings.shear && inputs.varying(settings.shear, PRESSURE),
    };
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
