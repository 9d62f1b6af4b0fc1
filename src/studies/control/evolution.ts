import { RunError } from "../../core/errors.ts";
import type { Runner } from "../runner.ts";
import { Arena, type Showing } from "./arena.ts";
import type { Values } from "./controlled.ts";
import { cannotBegin } from "./descent.ts";
import { Generations } from "./generations.ts";
import { judge, readingsWithDoubt } from "./judgement.ts";
import { firstGuessOf } from "./layout.ts";
import { freshSeedsOf, type Plan } from "./plan.ts";
import { type Found, type History, isMet } from "./result.ts";
import { costOf } from "./scoring.ts";

const PROGRESS_FORMAT = 1;
/** The first guess of a random model is tried on so many, for the sizes of the conditions. */
const FIRST_SEEDS = 4;

type Conclusion = Omit<Found, "best" | "failure" | "ticks" | "iterations" | "evaluations" | "history">;

/**
 * Searches without derivatives through the problems in turn, each from the result of the one before. Each generation has
 * seeds of its own, and the study's first seeds are kept for the judgement.
 */
export async function evolve(plan: Plan, runner: Runner): Promise<Found> {
  const { phases, isRandom } = plan;
  const fresh = freshSeedsOf(plan);
  const history: History = { problem: [], objective: [], violation: [] };
  let [nextSeed, iterations, evaluations] = [fresh, 0, 0];
  let best: Values | undefined;

  for (let phase = 0; ; phase++) {
    const arena = new Arena(plan, phases[phase], runner);
    const guess = firstGuessOf(phases[phase].controls);
    const [first] = await arena.compare([guess], nextSeed, isRandom ? FIRST_SEEDS : 1);
    if (!first) throw cannotBegin(arena.failure);
    if (isRandom) nextSeed += FIRST_SEEDS;
    const search = new Generations(plan, arena, first.mean, best ?? guess, runner.seed);

    while (!search.isSpent && !search.hasSettled) {
      const label = `problem ${phase + 1} of ${phases.length}, generation ${search.count + 1}:`;
      await runner.notebook?.keep({ format: PROGRESS_FORMAT, phase, best: search.best, history }, label);
      runner.expect(search.runsToCome + 2 * fresh, label);
      evaluations += search.runs;
      const seeds = await search.advance(nextSeed);
      if (isRandom) nextSeed += seeds;
      if (!search.centre) continue;
      history.problem.push(phase + 1);
      history.objective.push(search.scoring.written(search.centre.objective));
      history.violation.push(search.centre.violation);
    }
    iterations += search.count;
    best = search.best;
    if (phase < phases.length - 1) continue;

    runner.expect(2 * fresh || 1, "judging:");
    const [found, start = first] = await arena.compare(
      isRandom ? [best, guess] : [best],
      0,
      fresh || 1,
      true,
    );
    if (!found || found.runs.length < Math.min(2, fresh))
      throw new RunError(`the result of the search cannot be judged, since ${arena.failure}`);
    const conclusion = (isRandom ? onFreshSeeds : onOneRun)(plan, search, found, start);
    return {
      ...conclusion,
      best,
      failure: arena.failure,
      ticks: arena.trials.times,
      iterations,
      evaluations,
      history,
    };
  }
}

function onOneRun({ goals, limits }: Plan, search: Generations, found: Showing, start: Showing): Conclusion {
  const readings = search.scoring.readingsOf(found.mean);
  const [objective, startObjective] = [found, start].map(({ mean }) => costOf(goals, mean));
  const statusOf = (): Found["status"] => {
    if (!search.hasSettled) return "unfinished";
    if (!readings.every((reading) => isMet(reading, limits))) return "infeasible";
    return search.hasSeenChange ? "converged" : "stalled";
  };
  return { status: statusOf(), objective, startObjective, readings };
}

function onFreshSeeds(
  { limits }: Plan,
  { scoring }: Generations,
  found: Showing,
  start: Showing,
): Conclusion {
  const judgement = judge(scoring, found, start);
  const [readings, ofStart] = [found, start].map((showing) => readingsWithDoubt(scoring, showing));
  const statusOf = (): Found["status"] => {
    if (!readings.every((reading) => isMet(reading, limits))) return "infeasible";
    const wasMet = ofStart.every((reading) => isMet(reading, limits));
    return judgement.gain.low > 0 || !wasMet ? "improved" : "inconclusive";
  };
  const [objective, startObjective] = [judgement.found.mean, judgement.start.mean];
  return { status: statusOf(), objective, startObjective, readings, judgement };
}
