import { pow } from "../../src/core/maths/index.ts";
import { NUMBER, product, SPEED } from "../../src/expr/dimension.ts";
import type { Binding } from "../../src/expr/tree.ts";
import { compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { type Faces, type Port, quadrature } from "../../src/numerics/flow/faces.ts";
import { axisOf, type Side, type Varying } from "../../src/numerics/flow/options.ts";
import { sectionDimension } from "./dimensions.ts";
import type { Inputs } from "./inputs.ts";
import type { InletSettings } from "./schema.ts";
import type { FlowSpace } from "./space.ts";

type Shape = (x: number, y: number) => number;

/** The speed at an inlet: profile x amplitude x waveform. */
export class Inlet {
  readonly speed: Varying;
  /** The profile, scaled so that an amplitude of 1 gives a peak, mean or flow rate of 1. */
  private shape: Shape = () => 1;
  /** Unless the profile is parabolic, the same before it is scaled. */
  private readonly unscaled: Shape = () => 1;
  private readonly profile: string;
  private readonly exponent: number;

  constructor(
    private readonly model: Model,
    private readonly space: FlowSpace,
    inputs: Inputs,
    private readonly settings: InletSettings,
  ) {
    const { profile, mean, peak, rate, waveform, exponent } = settings;
    this.profile = profile?.text ?? "parabolic";
    const named = this.profile === "parabolic" || this.profile === "plug";
    const given = [mean, peak, rate].flatMap((size) => size ?? []);
    if (given.length > 1 || (named && given.length === 0))
      fail(settings, 'an inlet needs one of "mean", "peak", "rate" and "pressure"');
    if (exponent && this.profile !== "parabolic") fail(exponent, "only a parabolic profile has an exponent");
    this.exponent = exponent ? model.constant(exponent, NUMBER, { must: "positive" }) : 2;
    if (peak && !named)
      fail(peak, 'a written profile is scaled by "mean" or "rate", or else is the speed itself');
    const flowRate = product(SPEED, sectionDimension(space.domain));
    for (const uniform of [...given, waveform ?? []].flat())
      model.compileUniform(uniform, inputs.formula(uniform));
    const amplitude = inputs.varying(given[0] ?? profile, rate ? flowRate : SPEED);
    const factor = waveform ? inputs.varying(waveform, NUMBER) : () => 1;
    this.speed = (x, y, t) => this.shape(x, y) * amplitude(x, y, t) * factor(x, y, t);
    if (profile && !named && given.length > 0) this.unscaled = this.written(profile);
  }

  /** Fits the profile to the faces that the walls leave open. */
  fit(faces: Faces, side: Side, ports: readonly Port[]): void {
    const { mean, rate } = this.settings;
    const shape = this.profile === "parabolic" ? parabola(faces, side, ports, this.exponent) : this.unscaled;
    const samples = ports.flatMap((port) => quadrature(faces.mesh, port));
    const flowRate = samples.reduce((sum, { x, y, area }) => sum + area * shape(x, y), 0);
    const area = samples.reduce((sum, sample) => sum + sample.area, 0);
    const scale = mean ? area / flowRate : rate ? 1 / (flowRate * this.space.depth) : 1;
    if (!Number.isFinite(scale))
      fail(this.settings, `the profile carries a flow of ${flowRate}, so it cannot be scaled`);
    this.shape = (x, y) => scale * shape(x, y);
  }

  private written(profile: Expression): Shape {
    const { scope } = this.space.domain;
    const tree = this.model.formula(profile, scope, undefined, { timing: "fixed" });
    this.model.requireConstant(
      profile,
      tree,
      ["x", "y"].map((name) => scope.lookUp(name) as Binding),
    );
    return compileAtPoints(profile, tree)();
  }
}

/** A parabola with a peak of 1 across each open span, or half of one where the span ends on a line of symmetry. */
function parabola(faces: Faces, side: Side, ports: readonly Port[], exponent: number): Shape {
  const axis = axisOf(side);
  const { start, end } = faces.mesh.axes[1 - axis];
  const corner = side.endsWith("max") ? faces.mesh.axes[axis].end : faces.mesh.axes[axis].start;
  const spans: [low: number, high: number][] = [];
  for (const { ends } of ports) {
    const last = spans.at(-1);
    if (last?.[1] === ends[0]) last[1] = ends[1];
    else spans.push([...ends]);
  }
  const mirrors = (upper: boolean): boolean => faces.boundaryAt(1 - axis, upper, corner).kind === "symmetry";
  return (x, y) => {
    const at = axis ? x : y;
    const [low, high] = spans.find((span) => at <= span[1]) ?? spans[0];
    const [below, above] = [low === start && mirrors(false), high === end && mirrors(true)];
    const s = (at - low) / (high - low);
    if (below && above) return 1;
    const fromPeak = below ? s : above ? 1 - s : 2 * s - 1;
    return 1 - (exponent === 2 ? fromPeak * fromPeak : pow(Math.abs(fromPeak), exponent));
  };
}
