import { ExpressionError } from "../../src/expr/parse.ts";
import { Scope } from "../../src/expr/scope.ts";

/** Each law's arguments after the shear rate g, and its formula. */
const LAWS: Readonly<Record<string, readonly [parameters: string, formula: string]>> = {
  carreau: ["mu_0 mu_inf lam n", "mu_inf + (mu_0 - mu_inf) * (1 + (lam * g)^2)^((n - 1) / 2)"],
  carreau_yasuda: ["mu_0 mu_inf lam n a", "mu_inf + (mu_0 - mu_inf) * (1 + (lam * g)^a)^((n - 1) / a)"],
  cross: ["mu_0 mu_inf lam m", "mu_inf + (mu_0 - mu_inf) / (1 + (lam * g)^m)"],
  simplified_cross: ["mu_0 mu_inf lam", "mu_inf + (mu_0 - mu_inf) / (1 + lam * g)"],
  modified_cross: ["mu_0 mu_inf lam m a", "mu_inf + (mu_0 - mu_inf) / (1 + (lam * g)^m)^a"],
  yeleswarapu: ["mu_0 mu_inf lam", "mu_inf + (mu_0 - mu_inf) * (1 + log(1 + lam * g)) / (1 + lam * g)"],
  power_law: ["K n g_min", "K * max(g, g_min)^(n - 1)"],
  casson: ["mu_inf yield g_min", "(sqrt(mu_inf) + sqrt(yield / max(g, g_min)))^2"],
  quemada: [
    "mu_p H k_0 k_inf g_c",
    "mu_p / max(0, 1 - H / 2 * (k_0 + k_inf * sqrt(g / g_c)) / (1 + sqrt(g / g_c)))^2",
  ],
};

/** Adds the named viscosity laws, as functions whose first argument is the shear rate. */
export function defineViscosityLaws(scope: Scope): void {
  for (const [name, [parameters, formula]] of Object.entries(LAWS)) {
    const names = ["g", ...parameters.split(" ")];
    scope.defineForm(name, (call, checker) => {
      if (call.args.length !== names.length) {
        throw new ExpressionError(
          `${name}() takes the shear rate and then ${names.slice(1).join(", ")}`,
          call.at,
        );
      }
      const inner = new Scope("is an argument of a viscosity law");
      names.forEach((argument, k) => {
        const term = checker.check(call.args[k]);
        inner.define(argument, "an argument", () => term);
      });
      const law = checker.within(inner);
      try {
        return law.check(law.parse(formula));
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        throw new ExpressionError(`in ${name}() = ${formula}, ${error.message}`, call.at);
      }
    });
  }
}
