import { brief, pointText, RunError } from "../../src/core/errors.ts";
import { type Dimension, LENGTH, PRESSURE } from "../../src/expr/dimension.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { fail, pick, placeText } from "../../src/model/settings.ts";
import { Workspace } from "../../src/numerics/linear/workspace.ts";
import { NODES, POINTS, shapesAt } from "../../src/numerics/solid/element.ts";
import { Equations } from "../../src/numerics/solid/equations.ts";
import type { Loads } from "../../src/numerics/solid/loads.ts";
import { Locator, type Spot } from "../../src/numerics/solid/locator.ts";
import { Material } from "../../src/numerics/solid/material.ts";
import type { Mesh } from "../../src/numerics/solid/mesh.ts";
import { type Failure, MOST_CUTS, SolidSolver } from "../../src/numerics/solid/solver.ts";
import { buildMesh } from "./body.ts";
import { type Boundary, readBoundaries } from "./boundaries.ts";
import { Constants } from "./constants.ts";
import { FORCE_PER_VOLUME, Loading, type Surface } from "./loading.ts";
import type { Recipe } from "./recipe.ts";
import type { SolidSettings } from "./schema.ts";
import type { Solid, SurfaceLoad } from "./solid.ts";

const CAUSES: Record<Failure["cause"], string> = {
  inverted: "an element turns inside out",
  material: "the material's law has no solution",
  unbalanced: "Newton's method does not converge",
};

/** A solid of a scenario: its mesh, its state, and the stepping of it. */
export class Deformable implements Solid {
  readonly mesh: Mesh;
  readonly locator: Locator;
  readonly boundaries: readonly Boundary[];
  readonly material: Material;
  readonly solver: SolidSolver;
  /** Differs whenever the state may have changed. */
  edition = 0;

  private readonly loading: Loading;
  private readonly hasStarted: Float64Array;
  /** The time and the point at which a linear body first turned inside out, or NaN. */
  private readonly inversion: Float64Array;
  private readonly shapes = new Float64Array(NODES);
  private constants?: Constants;
  private isTakenOver = false;

  constructor(
    private readonly model: Model,
    private readonly domain: Domain,
    readonly name: string,
    readonly settings: SolidSettings,
    private readonly recipe: Recipe,
    surface: Surface,
  ) {
    if (settings.plane && domain.geometry === "axisymmetric")
      fail([settings, "plane"], "the domain is axisymmetric, so the body is a ring and not a plane", "key");
    const isThin = settings.plane === "stress";
    const { state, heap } = model.world;

    this.mesh = buildMesh(model, domain, settings.body);
    this.locator = new Locator(this.mesh);
    const { boundaries, held } = readBoundaries(model, domain, this.mesh, settings);
    this.boundaries = boundaries;
    this.loading = new Loading(model, name, this.mesh, surface);
    this.material = new Material(recipe.kind, POINTS * this.mesh.elements, isThin ? "z" : "none");
    this.solver = new SolidSolver(new Workspace(heap), new Equations(this.mesh, this.material, isThin), held);

    for (const [part, values] of Object.entries(this.solver.state))
      state.keep(`solids/${name}/${part}`, values);
    this.hasStarted = state.keep(`solids/${name}/started`, new Float64Array(1));
    this.inversion = state.keep(`solids/${name}/inversion`, new Float64Array(2).fill(Number.NaN));
    state.onRestore(() => this.edition++);
  }

  build(): void {
    const { model, settings, loading } = this;
    const { scope } = this.domain;
    const { clock } = model.world;
    this.constants = new Constants(model, this.recipe, this.material, scope, this.mesh);
    for (const boundary of this.boundaries) loading.readBoundary(boundary, scope);
    if (settings.force) loading.readForce(settings.force, scope);

    model.warnings.push(() => this.describeInversion());
    model.onStart(() => this.start());
    model.schedule({
      name: `solids/${this.name}`,
      phase: "motion",
      advance: (dt) => {
        if (this.isTakenOver) return;
        clock.time += dt;
        this.advance(dt);
      },
    });
  }

  start(): void {
    if (!this.hasStarted[0] && this.constants) this.advance(0);
  }

  advance(dt: number): void {
    this.hasStarted[0] = 1;
    if (this.constants?.update()) this.solver.forgetStiffness();
    const { clock } = this.model.world;
    const end = clock.time;
    const failure = this.solver.advance((share) => {
      clock.time = end - (1 - share) * dt;
      return this.loading.evaluate();
    }, dt);
    clock.time = end;
    this.edition++;
    if (failure) throw new RunError(this.describeFailure(failure));
    if (this.material.isLinear) this.noteInversion();
  }

  takeOver(): void {
    this.isTakenOver = true;
  }

  remember(): () => void {
    const restore = this.model.world.state.remember((part) => part.startsWith(`solids/${this.name}/`));
    return () => {
      restore();
      this.edition++;
    };
  }

  addLoad(boundary: string, load: SurfaceLoad): void {
    this.loading.addSurfaceLoad(
      pick(this.boundaries, boundary, "boundary", this.settings).points,
      () => load,
    );
  }

  displacementAt(axis: number, x: number, y: number): number {
    this.start();
    return this.displacementOf(axis, this.locator.nearest(x, y));
  }

  displacementOf(axis: number, { element, shares }: Spot): number {
    const shapes = shapesAt(shares[0], shares[1], shares[2], this.shapes);
    let sum = 0;
    for (let a = 0; a < NODES; a++)
      sum += shapes[a] * this.solver.unknowns[2 * this.mesh.nodesOf[NODES * element + a] + axis];
    return sum;
  }

  private noteInversion(): void {
    const { material, inversion } = this;
    for (let point = 0; point < material.points && Number.isNaN(inversion[0]); point++)
      if (material.isInverted(point)) inversion.set([this.model.world.clock.time, point]);
  }

  private describeInversion(): string | undefined {
    const [time, point] = this.inversion;
    if (Number.isNaN(time)) return undefined;
    const where = pointText(this.mesh.pointX[point], this.mesh.pointY[point]);
    return (
      `${placeText(this.settings)}: ${CAUSES.inverted} (first at t = ${brief(time)}, near ${where}). ` +
      'The linear law holds for small strains only: use "neo_hookean"'
    );
  }

  private describeFailure({ cause, element, reached }: Failure): string {
    const { model, mesh, solver } = this;
    const point = POINTS * (element ?? 0);
    const where = element === undefined ? "" : ` near ${pointText(mesh.pointX[point], mesh.pointY[point])}`;

    const kinds: [keyof Loads, string, Dimension][] = [
      ["displacements", "a displacement", LENGTH],
      ["surface", "a surface load", PRESSURE],
      ["forces", "a body force", FORCE_PER_VOLUME],
    ];
    const sizes = kinds.flatMap(([kind, words, dimension]) => {
      const [borne, asked] = [solver.loads, solver.target]
        .map((loads) => loads[kind].reduce((most, value) => Math.max(most, Math.abs(value)), 0))
        .map((largest) => brief(largest, 4));
      const size = `${borne} ${model.units.label(dimension)}`.trim();
      return borne || asked ? [`${words} of up to ${size} (${asked} was asked)`] : [];
    });
    const share = `${brief(100 * reached, 3)} % of the way through the step`;
    return (
      `${placeText(this.settings)}: at t = ${brief(model.world.clock.time)}, ${CAUSES[cause]}${where}, ` +
      `even with the step halved ${MOST_CUTS} times: the body may be crushed, buckled or past its strength. ` +
      `The load reached, ${share}, is ${sizes.join(" and ") || "none"}`
    );
  }
}
