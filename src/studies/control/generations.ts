import { Random } from "../../core/random.ts";
import { isBetter, type Standing } from "../../numerics/optimisation/augmented-lagrangian.ts";
import {
  EvolutionStrategy,
  type Offspring,
  usualPopulation,
} from "../../numerics/optimisation/evolution-strategy.ts";
import { Projection } from "../../numerics/optimisation/projection.ts";
import { Merit, middleRangeOf, type Score } from "../../numerics/optimisation/ranking.ts";
import { meanOf } from "../statistics.ts";
import type { Arena, Showing } from "./arena.ts";
import { Chance } from "./chance.ts";
import type { Values } from "./controlled.ts";
import { Layout } from "./layout.ts";
import { freshSeedsOf, type Plan } from "./plan.ts";
import { costOf, Scoring, type Taken } from "./scoring.ts";

export const DEFAULT_RUNS = 2000;
/** The replicates do not grow beyond the number with which the runs would last for so many generations. */
const LEAST_GENERATIONS = 25;
/** In a random model, the result is the mean of the generations that had this share of the seeds, the latest. */
const AVERAGED = 0.3;
/** In a random model, the search aims so many of the judgement's standard errors within each inequality. */
const MARGIN = 2;
/** After so many generations in a row whose candidates do equally well, the search ends. */
const MOST_FLAT = 8;
const LEAST_WIDTH = 1e-9;
/** The conditions are given up if their least violation has not fallen by 1 % in so many generations, and 10 for each value. */
const PATIENCE = 60;

/** The search of one problem, a generation at a time. */
export class Generations {
  readonly layout: Layout;
  readonly scoring: Scoring;
  /** How many there have been. */
  count = 0;
  /** The mean of the latest, as its runs showed it. */
  centre?: Standing;

  private readonly strategy: EvolutionStrategy;
  private readonly projection: Projection;
  private readonly merit: Merit;
  private readonly isEquality: boolean[];
  private readonly chance = new Chance();
  /** After each generation, once for each of its seeds. */
  private readonly means: number[][] = [];
  private champion?: Standing;
  private runsLeft: number;
  private readonly mostReplicates: number;
  private replicates: number;
  private flat = 0;
  /** How much the candidates differed in the first generation in which they did. */
  private scale = 0;
  /** The violation that has to be bettered, and the generation that reached it. */
  private record = { violation: Infinity, count: 0 };
  /** The farthest that two candidates of the latest generation lay apart along any axis. */
  private extent = Infinity;

  /** `first` is what the first guess showed. */
  constructor(
    private readonly plan: Plan,
    private readonly arena: Arena,
    first: Taken,
    start: Values,
    seed: number,
  ) {
    const { settings, goals, isRandom } = plan;
    const layout = new Layout(arena.trials.controls);
    const scoring = new Scoring(goals, first);
    [this.layout, this.scoring] = [layout, scoring];

    const { foresight } = arena;
    const rules = scoring
      .excessesOf(first)
      .flatMap((path, group) => path.map(() => ({ group, isEquality: goals.conditions[group].sense === 0 })));
    const [known, measured] = [true, false].map((is) =>
      rules.filter(({ group }) => foresight.knows[group] === is),
    );
    this.projection = new Projection({
      upper: layout.upper,
      isEquality: known.map(({ isEquality }) => isEquality),
      constraints: (point) => this.excessesOf(foresight.over([first], layout.valuesAt(point))[0], true),
    });
    this.merit = new Merit(measured);
    this.isEquality = measured.map(({ isEquality }) => isEquality);

    const { population = usualPopulation(layout.upper.length), spread = 0.25, replicates } = settings;
    const mean = this.projection.of(layout.pointOf(start));
    this.strategy = new EvolutionStrategy(mean, spread, population, new Random(seed, "evolution"));
    this.runsLeft = settings.runs ?? (isRandom ? DEFAULT_RUNS : Infinity);
    this.replicates = replicates ?? (isRandom ? 2 : 1);
    this.mostReplicates = replicates ?? Math.floor(this.runsLeft / (LEAST_GENERATIONS * (population + 1)));
  }

  /** Those of the next generation. */
  get runs(): number {
    return this.replicates * (this.strategy.population + 1);
  }

  /** As far as is known. */
  get runsToCome(): number {
    return Number.isFinite(this.runsLeft) ? this.runsLeft : this.runs;
  }

  /** Whether the controls have made any difference. */
  get hasSeenChange(): boolean {
    return this.scale > 0;
  }

  get isSpent(): boolean {
    return this.runs > this.runsLeft || this.count >= this.plan.limits.iterations;
  }

  /** Whether there is nothing more to learn. */
  get hasSettled(): boolean {
    const { limits, isRandom } = this.plan;
    const { violation, count } = this.record;
    const isIdle = this.count - count >= PATIENCE + 10 * this.layout.upper.length;
    if (!isRandom && isIdle && violation > limits.violation / 0.99) return true;
    return this.flat >= MOST_FLAT || this.extent <= (this.isMet ? limits.tolerance : LEAST_WIDTH);
  }

  private get isMet(): boolean {
    return this.plan.isRandom || (this.centre?.violation ?? Infinity) <= this.plan.limits.violation;
  }

  /** In a random model, the best run of a search is above all a lucky one. */
  get best(): Values {
    const { means, strategy, champion } = this;
    if (champion && !this.plan.isRandom) return this.layout.valuesAt(champion.point);
    const latest = means.length > 0 ? means.slice(-Math.ceil(AVERAGED * means.length)) : [strategy.mean];
    const mean = strategy.mean.map((_, i) => meanOf(latest.map((point) => point[i])));
    return this.layout.valuesAt(this.projection.of(mean));
  }

  /** Runs a generation on the study's seeds from the one at `firstSeed` on, and returns how many it took. */
  async advance(firstSeed: number): Promise<number> {
    const { strategy, replicates, chance, plan } = this;
    const brood = strategy.breed();
    const points = [strategy.mean, ...brood.map(({ point }) => point)].map((point) =>
      this.projection.of(point),
    );
    const candidates = points.map((point) => this.layout.valuesAt(point));
    const showings = await this.arena.compare(candidates, firstSeed, replicates);
    this.runsLeft -= this.runs;
    this.count++;

    const standings = showings.map((showing, k) => showing && this.standingOf(points[k], showing.mean));
    this.centre = standings[0];
    for (const standing of standings)
      if (standing && (!this.champion || isBetter(standing, this.champion, plan.limits)))
        this.champion = standing;
    const { violation = Infinity } = this.champion ?? {};
    if (violation < 0.99 * this.record.violation) this.record = { violation, count: this.count };
    if (showings[0]) chance.noteConstraints(showings[0].runs.map((run) => this.excessesOf(run, false)));
    chance.noteCosts(
      showings.flatMap((own) => (own ? [own.runs.map((run) => costOf(plan.goals, run))] : [])),
    );

    this.select(brood, points.slice(1), showings);
    this.means.push(...Array(replicates).fill([...strategy.mean]));
    this.extent = Math.max(...strategy.mean.map((_, i) => rangeOf(points.map((point) => point[i]))));
    if ((chance.prevails || this.merit.isBlurred) && replicates < this.mostReplicates) this.replicates++;
    return replicates;
  }

  private select(
    brood: readonly Offspring[],
    tried: readonly number[][],
    [centre, ...showings]: readonly (Showing | undefined)[],
  ): void {
    const { strategy, chance } = this;
    const survivors = [...brood.keys()].filter((k) => showings[k]);
    if (survivors.length === 0) {
      strategy.widen(0.5);
      return;
    }
    const noise = this.isEquality.map((_, k) => chance.deviation(k) / Math.sqrt(this.replicates));
    const scores = survivors.map((k) => this.scoreOf(showings[k] as Showing));
    const merits = this.merit.of(scores, centre && this.scoreOf(centre), noise);
    const range = middleRangeOf(merits);
    this.scale ||= range;
    const { tolerance } = this.plan.limits;
    const size = this.isMet ? Math.min(this.scale, Math.abs(scores[0].objective)) : 0;
    this.flat = range > tolerance * tolerance * size ? 0 : this.flat + 1;

    // What lies outside is tried on the edge, and pays for the distance (after Hansen et al., IEEE TEC 13:180, 2009).
    const { width } = strategy;
    const fitness = brood.map(({ point }, k) => {
      const outside = meanOf(point.map((x, i) => (x - tried[k][i]) * (x - tried[k][i]))) / (width * width);
      return (merits[survivors.indexOf(k)] ?? Infinity) + (range || 1) * outside;
    });
    const distance = ({ noise: own }: Offspring): number => own.reduce((sum, z) => sum + z * z, 0);
    const order = [...brood.keys()].sort(
      (a, b) => fitness[a] - fitness[b] || (showings[a] ? a - b : distance(brood[a]) - distance(brood[b])),
    );
    strategy.select(order.map((k) => brood[k]));
    if (!this.hasSeenChange) strategy.widen(1.5);
    strategy.widen(Math.min(1, 0.5 / strategy.width));
  }

  private scoreOf({ mean }: Showing): Score {
    const share = MARGIN / Math.sqrt(freshSeedsOf(this.plan) || 1);
    const marginOf = (k: number): number => (this.isEquality[k] ? 0 : share * this.chance.deviation(k));
    return {
      objective: this.scoring.objectiveOf(mean),
      constraints: this.excessesOf(mean, false).map((excess, k) => excess + marginOf(k)),
    };
  }

  private standingOf(point: number[], taken: Taken): Standing {
    const violation = Math.max(0, ...this.scoring.readingsOf(taken).map((reading) => reading.violation));
    return { point, objective: this.scoring.objectiveOf(taken), violation };
  }

  /** Of the conditions that are known without a run, or of the others. */
  private excessesOf(taken: Taken, areKnown: boolean): number[] {
    const { knows } = this.arena.foresight;
    return this.scoring.excessesOf(taken).flatMap((path, k) => (knows[k] === areKnown ? path : []));
  }
}

function rangeOf(values: readonly number[]): number {
  return Math.max(...values) - Math.min(...values);
}
