import { InputError, unknownName } from "../../core/errors.ts";
import { blame } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import { type CalibrationSettings, calibrationSchema } from "../../model/studies/calibration.ts";
import type { Runner } from "../runner.ts";
import type { Finding, Study, StudyKind } from "../study.ts";
import { foldsOf } from "./folds.ts";
import { planSteps, type StepPlan } from "./plan.ts";
import type { CalibrationResult, Fit, Marginal } from "./result.ts";
import { conductStep } from "./step.ts";

/** A first guess at the sets of values that a fit tries. */
const EVALUATIONS = 1000;

export const CALIBRATION: StudyKind<CalibrationSettings, CalibrationResult> = {
  name: "calibrate",
  schema: calibrationSchema,
  plan(sample: Simulation, settings: CalibrationSettings): Study<CalibrationResult> {
    const plans = planSteps(sample, settings);
    for (const { layout } of plans)
      blame([settings, "cross_validate"], () => foldsOf(layout.tracks, settings.cross_validate));
    const varied = plans.flatMap(({ fresh, carried, fixed, layout }) => [
      ...[...fixed, ...carried, ...fresh].map(({ parameter }) => parameter),
      ...layout.setups.flatMap(({ conditions }) => Object.keys(conditions)),
    ]);
    return {
      runs: EVALUATIONS * plans.reduce((sum, { layout }) => sum + layout.setups.length, 0),
      varied: [...new Set(varied)],
      columns: plans.flatMap(({ layout }) => layout.tracks.map(({ output }) => output)),
      inputs: plans.map(({ layout, carried, fixed }) => [
        layout.tracks,
        layout.setups.map(({ scenario, conditions }) => [scenario, conditions]),
        [...carried, ...fixed].map(({ earlier = [] }) => earlier),
      ]),
      mayFail: true,
      findings: findingsOf(plans),
      async conduct(runner: Runner): Promise<CalibrationResult> {
        const fits = new Map<string | undefined, Fit>();
        for (const plan of plans)
          fits.set(plan.name, await conductStep(plan, fits.get(plan.after), settings, runner));
        const last = [...fits.values()][fits.size - 1];
        return settings.steps ? { ...last, steps: Object.fromEntries(fits) } : last;
      },
    };
  },
};

/** Each takes the name of a step as a last argument, and reads the last step without one. */
function findingsOf(plans: readonly StepPlan[]): Record<string, Finding<CalibrationResult>> {
  const stepNamed = (args: readonly (string | number)[]): StepPlan => {
    if (args.length > 1) throw new InputError("this has too many arguments");
    const names = plans.map(({ name }) => name);
    const name = String(args[0] ?? names.at(-1));
    if (!names.includes(name)) throw new InputError(unknownName("step", name, names.filter(Boolean)));
    return plans[names.indexOf(name)];
  };
  const ofFit =
    (read: (fit: Fit) => number | boolean | undefined): Finding<CalibrationResult> =>
    (args) => {
      const { name } = stepNamed(args);
      return (result) => Number(read(result.steps?.[name] ?? result));
    };
  const ofMarginal =
    (statistic: keyof Omit<Marginal, "unit" | "prior">): Finding<CalibrationResult> =>
    ([name = "", ...rest]) => {
      const { carried, fresh, derived, noises } = stepNamed(rest);
      const names = [
        ...[...carried, ...fresh, ...derived].map((own) => own.name),
        ...noises.map((own) => `${own.name}_sd`),
      ];
      if (!names.includes(String(name)))
        throw new InputError(unknownName("fitted value", String(name), new Set(names)));
      const pick = ({ posterior, derived, noise }: Fit): Marginal =>
        posterior[name] ?? derived[name] ?? noise[String(name).replace(/_sd$/, "")];
      return ofFit((fit) => pick(fit)[statistic])(rest);
    };
  return {
    posterior_mean: ofMarginal("mean"),
    posterior_sd: ofMarginal("sd"),
    posterior_low: ofMarginal("low"),
    posterior_high: ofMarginal("high"),
    truth: ofMarginal("truth"),
    converged: ofFit(({ converged }) => converged),
    cdf_error: ofFit(({ cdfError }) => cdfError),
    coverage: ofFit(({ coverage }) => coverage),
    r_squared: ofFit(({ comparisons }) => Math.min(...comparisons.map(({ rSquared }) => rSquared))),
    validation_error: ofFit(({ crossValidation }) => crossValidation?.cdfError),
    held_out_error: ofFit(({ heldOut }) => heldOut?.cdfError),
    held_out_coverage: ofFit(({ heldOut }) => heldOut?.coverage),
    combinations: ofFit(
      ({ identifiability }) => identifiability.ridges.flatMap((own) => own.combinations).length,
    ),
  };
}
