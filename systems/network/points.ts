import { arrayBinding } from "../../src/expr/binding.ts";
import { type Dimension, LENGTH, NUMBER, PRESSURE } from "../../src/expr/dimension.ts";
import { Scope } from "../../src/expr/scope.ts";
import type { Binding, Term } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import type { NetworkMesh, Vessel } from "../../src/numerics/network/mesh.ts";
import type { NetworkState } from "../../src/numerics/network/waves.ts";
import { VISCOSITY } from "../flow/dimensions.ts";
import { AREA, FLOW_RATE } from "./dimensions.ts";

/** Values that follow from the stored ones. */
const DERIVED = {
  radius: "sqrt(network.area / pi)",
  velocity: "network.flow / network.area",
  shear_rate: "network.shear_factor * abs(network.velocity) / network.radius",
  wall_shear: "network.viscosity * network.shear_factor * network.velocity / network.radius",
};

/** The values at the points of a network, and the names by which expressions read them. */
export class NetworkPoints implements NetworkState {
  readonly scope: Scope;
  readonly area: Float64Array;
  readonly flow: Float64Array;
  readonly pressure: Float64Array;
  readonly viscosity: Float64Array;
  readonly restRadius: Float64Array;
  /** The array behind each name. */
  readonly arrays = new Map<Binding, Float64Array>();

  constructor(
    model: Model,
    readonly mesh: NetworkMesh,
  ) {
    const { state } = model.world;
    this.scope = new Scope(
      "varies along the vessels: read it with at_vessel() or vessel_integral()",
      model.scope,
    );

    const stored = (name: string, dimension: Dimension): Float64Array =>
      this.define(name, dimension, state.keep(`network/${name}`, new Float64Array(mesh.points)));
    this.area = stored("area", AREA);
    this.flow = stored("flow", FLOW_RATE);
    this.pressure = stored("pressure", PRESSURE);
    this.viscosity = stored("viscosity", VISCOSITY);

    this.restRadius = this.define("rest_radius", LENGTH, new Float64Array(mesh.points));
    this.define(
      "length",
      LENGTH,
      this.byVessel(({ length }) => length),
    );
    this.define(
      "shear_factor",
      NUMBER,
      this.byVessel(({ shearFactor }) => shearFactor),
    );
    this.scope.defineWeakly("z", this.bind("z", LENGTH, mesh.position));

    for (const [name, formula] of Object.entries(DERIVED)) {
      this.scope.define(
        `network.${name}`,
        "a value of the network",
        (checker): Term => checker.check(checker.parse(formula)),
      );
    }
  }

  volume(): number {
    return this.mesh.width.reduce((sum, width, k) => sum + width * this.area[k], 0);
  }

  private define(name: string, dimension: Dimension, values: Float64Array): Float64Array {
    this.scope.define(
      `network.${name}`,
      "a value of the network",
      this.bind(`network.${name}`, dimension, values),
    );
    return values;
  }

  private bind(name: string, dimension: Dimension, values: Float64Array): Binding {
    const binding = arrayBinding(name, dimension, () => values);
    this.arrays.set(binding, values);
    return binding;
  }

  private byVessel(value: (vessel: Vessel) => number): Float64Array {
    const values = new Float64Array(this.mesh.points);
    for (const vessel of this.mesh.vessels) values.fill(value(vessel), vessel.first, vessel.last + 1);
    return values;
  }
}

/** The points of a vessel, from its start to its end. */
export function pointsOf({ first, last }: Vessel): Int32Array {
  return Int32Array.from({ length: last - first + 1 }, (_, k) => first + k);
}
