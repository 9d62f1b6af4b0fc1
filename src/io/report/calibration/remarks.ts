import type { Fit } from "../../../studies/calibration/result.ts";
import { numberText } from "../../pictures/wording.ts";

/** What the data cannot tell, in sentences. */
export function remarksOn({ identifiability: { ridges, uninformed, atBound } }: Fit): string[] {
  const listed = (names: readonly string[]): string => names.join(", ").replace(/, ([^,]*)$/, " and $1");
  const tied = ridges.map(({ parameters, combinations }) => {
    const fixed = combinations.map(({ formula, isProduct, sd }) => {
      return `${formula} (sd ${isProduct ? `${numberText(100 * sd, 2)} %` : numberText(sd, 2)})`;
    });
    return `The data hardly tell ${listed(parameters)} apart. They fix ${fixed.join(" and ")} far better than any one of them.`;
  });
  return [
    ...tied,
    ...(uninformed.length > 0 ? [`The data say next to nothing about ${listed(uninformed)}.`] : []),
    ...atBound.map((name) => `${name} lies against an end of its prior.`),
  ];
}
