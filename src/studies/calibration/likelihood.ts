import { exp, log } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import type { Distribution } from "../distributions.ts";
import { logSumExp } from "./cloud.ts";
import { type Misfit, type ModelError, misfitOf, type Term } from "./misfit.ts";
import { measuredSites, type Noise, type Prediction, type Track } from "./problem.ts";

/** The probability of all readings given a prediction. Noise that is not known is integrated out under its prior. */
export class Likelihood {
  readonly groups: NoiseGroup[];

  /** With a `span`, a prediction is given by the weights of those vectors. */
  constructor(tracks: readonly Track[], error?: ModelError, span?: readonly Prediction[]) {
    const measured = tracks.filter((track) => measuredSites(track).length > 0);
    this.groups = [...new Set(measured.map(({ noise }) => noise))].map((noise) => {
      const misfits = measured
        .filter((track) => track.noise === noise)
        .map((track) => misfitOf(track, error, span));
      return new NoiseGroup(noise, misfits);
    });
  }

  logOf(prediction: Prediction): number {
    return this.groups.reduce((sum, group) => sum + group.logLikelihood(prediction), 0);
  }

  /** For each noise, a standard deviation from its posterior given this prediction. */
  drawNoise(prediction: Prediction, random: Random): Map<Noise, number> {
    return new Map(this.groups.map((group) => [group.noise, group.drawSd(prediction, random)]));
  }
}

/** A standard deviation, with the part of the log likelihood that does not depend on the prediction. */
interface Node {
  sd: number;
  logWeight: number;
  precisions: number[];
}

/** The integral over the noise leaves out what is this far below its peak, in the logarithm. */
const DEPTH = 14;
const TAIL = 1e-9;
/** The integral takes the middle one of every so many nodes, which is good to 3e-4. Draws take them all. */
const STRIDE = 3;

/** The tracks that share a noise. Its logarithm is integrated by the midpoint rule, from the peak outwards. */
export class NoiseGroup {
  /** The number of readings. */
  readonly count: number;

  private readonly terms: Term[];
  private readonly constant: number;
  private readonly nodes: Node[] = [];
  private readonly lattice: { start: number; step: number; size: number };

  constructor(
    readonly noise: Noise,
    readonly misfits: readonly Misfit[],
  ) {
    this.terms = misfits.flatMap(({ terms }) => terms);
    this.count = this.terms.reduce((sum, { count }) => sum + count, 0);
    this.constant = misfits.reduce((sum, { constant }) => sum + constant, 0);
    this.lattice =
      typeof noise.sd === "number"
        ? { start: log(noise.sd), step: 0, size: 1 }
        : latticeOf(noise.sd, this.count);
  }

  logLikelihood(prediction: Prediction): number {
    const stride = Math.min(STRIDE, this.lattice.size);
    return logSumExp(this.integrand(prediction, stride).logs) + log(stride);
  }

  drawSd(prediction: Prediction, random: Random): number {
    const { indices, logs } = this.integrand(prediction, 1);
    const total = logSumExp(logs);
    let left = random.uniform();
    const chosen = logs.findIndex((own) => {
      left -= exp(own - total);
      return left < 0;
    });
    return this.node(indices.at(chosen) ?? 0).sd * exp(this.lattice.step * (random.uniform() - 0.5));
  }

  squares(prediction: Prediction): number[] {
    const { misfits } = this;
    return misfits.length === 1
      ? misfits[0].squares(prediction)
      : misfits.flatMap((own) => own.squares(prediction));
  }

  private integrand(prediction: Prediction, stride: number): { indices: number[]; logs: number[] } {
    const { start, step, size } = this.lattice;
    const squares = this.squares(prediction);
    const likely = log(squares.reduce((sum, own) => sum + own, 0) / this.count) / 2;
    const nearest = Math.max(0, Math.min(size - 1, Math.floor((likely - start) / step) || 0));
    const first = nearest - (nearest % stride) + (stride >> 1);

    const [indices, logs]: number[][] = [[], []];
    let peak = Number.NEGATIVE_INFINITY;
    for (const direction of [-stride, stride]) {
      for (
        let index = direction < 0 ? first : first + stride;
        index >= 0 && index < size;
        index += direction
      ) {
        const { logWeight, precisions } = this.node(index);
        let own = logWeight;
        for (let k = 0; k < squares.length; k++) own -= (squares[k] * precisions[k]) / 2;
        indices.push(index);
        logs.push(own);
        if (!(own >= peak - DEPTH)) break;
        peak = Math.max(peak, own);
      }
    }
    return { indices, logs };
  }

  private node(index: number): Node {
    this.nodes[index] ??= this.makeNode(index);
    return this.nodes[index];
  }

  private makeNode(index: number): Node {
    const { start, step } = this.lattice;
    const prior = this.noise.sd;
    const sd = typeof prior === "number" ? prior : exp(start + (index + 0.5) * step);
    const precisions = this.terms.map(({ variance }) => 1 / (variance + sd * sd));
    const logMass = typeof prior === "number" ? 0 : prior.logDensity(sd) + log(sd * step);
    const logWeight = this.terms.reduce(
      (sum, { count }, k) => sum + (count * log(precisions[k])) / 2,
      logMass,
    );
    return { sd, logWeight: logWeight + this.constant, precisions };
  }
}

/** n readings fix log(sd) to within 1 / sqrt(2 n), and the nodes are half that apart. */
function latticeOf(prior: Distribution, readings: number): { start: number; step: number; size: number } {
  const [start, end] = [log(prior.quantile(TAIL)), log(prior.quantile(1 - TAIL))];
  const size = STRIDE * Math.max(16, Math.ceil((2 * (end - start) * Math.sqrt(2 * readings)) / STRIDE));
  return { start, step: (end - start) / size, size };
}
