/** A tumour and its nutrient on 96 by 96 voxels, under a dose that has so many levels in time and along x. */
export function dosed(times: number, places: number): object {
  const spread = (count: number, length: number): number[] =>
    Array.from({ length: count }, (_, k) => (k * length) / count);
  const levels = spread(times, 1).map((time) => spread(places, 1).map((place) => 0.2 * (time + place)));
  return {
    format: 1,
    domain: { size: [20, 20], grid: [96, 96] },
    time: { step: 0.25, end: 10, record: 10 },
    schedules: { dose: { times: spread(times, 10), along: "x", places: spread(places, 20), levels } },
    fields: {
      tumour: {
        initial: "exp(-(x - 10)^2 - (y - 10)^2)",
        diffusion: 0.1,
        reaction: "tumour * (nutrient * (1 - tumour) - dose)",
      },
      nutrient: { initial: 1, diffusion: 1, reaction: "1 - nutrient - 2 * tumour * nutrient" },
    },
  };
}
