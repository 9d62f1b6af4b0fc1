import { brief, RunError } from "../../src/core/errors.ts";
import { uniformBinding } from "../../src/expr/binding.ts";
import { type Dimension, NUMBER, PRESSURE } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { placeText } from "../../src/model/settings.ts";
import {
  DISSIPATION,
  ENERGY,
  type Freedom,
  INTACT,
  Material,
  STRESS,
} from "../../src/numerics/solid/material.ts";
import { XX, XY, YY, ZZ } from "../../src/numerics/solid/tensor.ts";
import { Constants } from "./constants.ts";
import type { Recipe } from "./recipe.ts";
import type { MaterialPointSettings } from "./schema.ts";

/** For each test: the parts of F - I that equal the strain, and the directions that are free of stress. */
const TESTS: Record<MaterialPointSettings["test"], { driven: number[]; freedom: Freedom }> = {
  planar: { driven: [XX], freedom: "z" },
  uniaxial: { driven: [XX], freedom: "yz" },
  biaxial: { driven: [XX, YY], freedom: "z" },
  shear: { driven: [XY], freedom: "none" },
};

/** A sample that deforms uniformly under a prescribed strain. */
export class MaterialPoint {
  private readonly material: Material;
  private readonly driven: readonly number[];
  private readonly deformation = new Float64Array(5);
  private readonly hasStarted: Float64Array;
  /** Done on it so far, per resting volume. */
  private readonly work: Float64Array;
  private inputs?: { constants: Constants; strain: () => number };

  constructor(
    private readonly model: Model,
    private readonly name: string,
    private readonly settings: MaterialPointSettings,
    private readonly recipe: Recipe,
  ) {
    const { driven, freedom } = TESTS[settings.test];
    const { state } = model.world;
    this.driven = driven;
    this.material = new Material(recipe.kind, 1, freedom);
    const record = state.keep(`material points/${name}/material`, this.material.records);
    this.hasStarted = state.keep(`material points/${name}/started`, new Float64Array(1));
    this.work = state.keep(`material points/${name}/work`, new Float64Array(1));

    this.define("strain", NUMBER, () => record[driven[0]]);
    this.define("nominal_stress", PRESSURE, () => this.nominalStress());
    this.define("stress", PRESSURE, () => this.material.trueStress(0, driven[0]));
    this.define("normal_stress", PRESSURE, () => this.material.trueStress(0, YY));
    this.define("thickness_stretch", NUMBER, () => 1 + record[ZZ]);
    this.define("damage", NUMBER, () => 1 - record[INTACT]);
    this.define("energy", PRESSURE, () => record[INTACT] * record[ENERGY]);
    this.define("dissipation", PRESSURE, () => record[DISSIPATION]);
    this.define("work", PRESSURE, () => this.work[0]);
  }

  build(): void {
    const { model, name } = this;
    const { clock } = model.world;
    this.inputs = {
      constants: new Constants(model, this.recipe, this.material, model.scope),
      strain: model.value(this.settings.strain, NUMBER),
    };
    model.onStart(() => this.start());
    model.schedule({
      name: `material points/${name}`,
      phase: "motion",
      advance: (dt) => {
        clock.time += dt;
        this.advance(dt);
      },
    });
    for (const value of ["strain", "nominal_stress"])
      model.defaultObservables.set(`${name}_${value}`, `${name}.${value}`);
  }

  private define(name: string, dimension: Dimension, value: () => number): void {
    const binding = uniformBinding(`${this.name}.${name}`, dimension, () => {
      this.start();
      return value();
    });
    this.model.scope.define(binding.name, "a value of a material point", binding);
  }

  /** The starting strain is applied at once, so the work is all stored or spent on damage. */
  private start(): void {
    if (this.hasStarted[0]) return;
    const { records } = this.material;
    this.hasStarted[0] = 1;
    this.advance(0);
    this.work[0] = records[INTACT] * records[ENERGY] + records[DISSIPATION];
  }

  private advance(dt: number): void {
    const { material, deformation, driven, inputs } = this;
    if (!inputs) return;
    const [oldStrain, oldStress] = [material.records[driven[0]], this.nominalStress()];
    const strain = inputs.strain();
    const isPossible = Number.isFinite(strain) && (strain > -1 || driven[0] === XY);
    if (!isPossible) this.stop(`a strain must be a number above -1, but this is ${brief(strain)}`);

    inputs.constants.update();
    for (const part of driven) deformation[part] = strain;
    material.begin(dt);
    // In a uniform state phi equals kappa, so the gradient plays no part.
    if (!material.respond(0, deformation, undefined))
      this.stop(`the material has no equilibrium at a strain of ${brief(strain)}`);
    material.commit();
    this.work[0] += (driven.length * (oldStress + this.nominalStress()) * (strain - oldStrain)) / 2;
  }

  private stop(reason: string): never {
    const reached = brief(this.material.records[this.driven[0]]);
    const when = `at t = ${brief(this.model.world.clock.time)}`;
    throw new RunError(`${placeText(this.settings)}: ${when}, ${reason}. The strain reached is ${reached}`);
  }

  /** Force per resting area: P = tau F^-T. */
  private nominalStress(): number {
    const { records, isLinear } = this.material;
    const part = this.driven[0];
    return records[STRESS + part] / (isLinear || part === XY ? 1 : 1 + records[XX]);
  }
}
