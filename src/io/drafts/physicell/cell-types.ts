import { brief } from "../../../core/errors.ts";
import { unlessEmpty } from "../draft.ts";
import type { Behaviours, CellType, Value } from "./behaviours.ts";
import { CYCLES, type Cycle, exitName } from "./definitions.ts";

type Keys = Record<string, unknown>;

/** Per minute: PhysiCell's default for the cytoplasm of an apoptotic cell. */
const SHRINKING = "-volume / 60";

const DIFFERENCES = {
  eating: "A cell that eats another does not gain its volume.",
  attack:
    "An attacker harms every target that it touches, at its mean rate over the times of attacking and of waiting.",
};

/** Writes PhysiCell's standard processes in the keys of a cell type. */
export class TypeWriter {
  /** How the processes that are in use differ from PhysiCell's. */
  readonly notes = new Set<string>();

  constructor(
    private readonly behaviours: Behaviours,
    private readonly axes: readonly string[],
  ) {}

  keysOf(type: CellType): Keys {
    const { behaviours } = this;
    const of = (behaviour: string, otherwise?: number): Value => behaviours.of(type, behaviour, otherwise);
    const movable = of("movable", 1);
    const changes = behaviours.types.flatMap(({ name, own }) =>
      atRate(of(`transform to ${name}`), { become: own }),
    );
    const deaths = [
      ...atRate(of("apoptosis"), { to: "apoptotic" }),
      ...atRate(of("necrosis"), { to: "necrotic" }),
    ];
    return {
      volume: behaviours.given(type, "volume"),
      repulsion: of("cell-cell repulsion"),
      adhesion: of("cell-cell adhesion"),
      reach: of("relative maximum adhesion distance"),
      fixed: movable === 1 ? undefined : `${movable} < 0.5`,
      motion: behaviours.given(type, "motile") ? this.motion(type) : undefined,
      footprint: behaviours.fields.length > 0 ? "centre" : undefined,
      ...this.exchange(type, () => true),
      variables: unlessEmpty(this.variables(type)),
      transitions: unlessEmpty([...deaths, ...changes, ...this.eaten(type.name)]),
      states: {
        ...this.cycle(type),
        apoptotic: { ...this.dead(type, "apoptosis", "apoptotic cell"), growth: SHRINKING },
        necrotic: this.dead(type, "necrosis", "necrotic cell"),
      },
    };
  }

  /** PhysiCell takes the geometric mean of the two cells' affinities for each other. */
  affinities(): Keys {
    const { behaviours } = this;
    const { types } = behaviours;
    const towards = (a: CellType, b: CellType): number =>
      behaviours.given(a, `adhesive affinity to ${b.name}`, 1);
    const rows = types.map((a, k) => {
      const pairs = types.slice(k).map((b) => [b.own, brief(Math.sqrt(towards(a, b) * towards(b, a)))]);
      return [a.own, unlessEmpty(Object.fromEntries(pairs.filter(([, affinity]) => affinity !== 1)))];
    });
    return Object.fromEntries(rows);
  }

  private cycle(type: CellType): Keys {
    const { behaviours } = this;
    const { phases, divides } = CYCLES.get(behaviours.given(type, "cycle")) as Cycle;
    const [volume, pace] = ["volume", "growth rate"].map((name) => behaviours.given(type, name));
    const states = phases.map((name, phase) => {
      const rate = behaviours.of(type, exitName(phase));
      const outcome = { ...(phase === divides && { divide: true }), to: phases[(phase + 1) % phases.length] };
      const wait =
        typeof rate === "number" ? { after: brief(1 / rate) } : { when: `time_in_state * ${rate} >= 1` };
      const isFixed = rate !== 0 && behaviours.given(type, `fixed phase ${phase}`);
      const target = phase > 0 && phase <= divides ? 2 * volume : volume;
      const transitions = isFixed ? [{ ...wait, ...outcome }] : atRate(rate, outcome);
      return [name, { growth: `${pace} * (${target} - volume)`, transitions: unlessEmpty(transitions) }];
    });
    return Object.fromEntries(states);
  }

  private dead(type: CellType, kind: string, asFood: string): Keys {
    const after = brief(this.behaviours.given(type, `${kind} time`));
    const transitions = [...(after < Infinity ? [{ after, remove: true }] : []), ...this.eaten(asFood)];
    const exchange = this.exchange(type, (behaviour) => this.behaviours.appliesToDead(type, behaviour));
    return { dead: true, ...exchange, transitions: unlessEmpty(transitions) };
  }

  private exchange(type: CellType, applies: (behaviour: string) => boolean): Keys {
    const { behaviours } = this;
    const each = (word: string, write = (rate: Value, _: string): unknown => rate): Keys | undefined => {
      const rates = behaviours.fields.flatMap(({ name, own }) => {
        const rate = applies(`${name} ${word}`) ? behaviours.of(type, `${name} ${word}`) : 0;
        return rate === 0 ? [] : [[own, write(rate, name)]];
      });
      return unlessEmpty(Object.fromEntries(rates));
    };
    return {
      uptake: each("uptake"),
      secretion: each("secretion", (rate, name) => ({
        rate,
        target: behaviours.of(type, `${name} secretion target`),
      })),
      release: each("export"),
    };
  }

  private motion(type: CellType): Keys {
    const { behaviours, axes } = this;
    const isNormalised = behaviours.given(type, "chemotactic gradients are normalised");
    const pulls = behaviours.fields
      .map(({ name, own }) => ({ own, weight: behaviours.of(type, `chemotactic response to ${name}`) }))
      .filter(({ weight }) => weight !== 0);
    const sum = (term: (field: string) => string): string =>
      pulls.map(({ own, weight }) => (weight === 1 ? term(own) : `${weight} * ${term(own)}`)).join(" + ");
    const slope = (field: string, axis: string): string =>
      `gradient(${field}, ${axis})${isNormalised ? ` / (norm(gradient(${field})) + 1e-16)` : ""}`;

    const isPlain = !isNormalised && pulls.every(({ weight }) => typeof weight === "number");
    const direction = isPlain ? { up: sum(String) } : axes.map((axis) => sum((field) => slope(field, axis)));
    // PhysiCell turns a cell at most once in its step of mechanics.
    const persistence = behaviours.of(type, "migration persistence time") || 0.1;
    return {
      speed: behaviours.of(type, "migration speed"),
      persistence,
      ...(pulls.length > 0 && { bias: behaviours.of(type, "migration bias"), direction }),
    };
  }

  private eaten(food: string): Keys[] {
    const rates = this.behaviours.types.flatMap((eater) => {
      const rate = this.behaviours.of(eater, `phagocytose ${food}`);
      return rate === 0 ? [] : `neighbour_sum(${rate}, ${eater.own} and alive)`;
    });
    if (rates.length > 0) this.notes.add(DIFFERENCES.eating);
    return atRate(rates.join(" + ") || 0, { remove: true });
  }

  private variables(type: CellType): Keys {
    const { behaviours } = this;
    const columns = [...behaviours.columns].map(([heading, name]) => [
      name,
      { initial: behaviours.given(type, heading, Number(/movable/i.test(heading))) },
    ]);
    const variables: Keys = Object.fromEntries(columns);
    const harms = (write: (other: CellType) => string | undefined): string[] =>
      behaviours.types.flatMap((other) => write(other) ?? []);

    if (behaviours.isSignal("damage")) {
      const attacks = harms((attacker) =>
        this.harm(attacker, type)?.replace(/.*/, `neighbour_sum($&, ${attacker.own} and alive)`),
      );
      const [own, repair] = [behaviours.of(type, "damage rate"), behaviours.of(type, "damage repair rate")];
      const gain = [...(own === 0 ? [] : [own]), ...attacks].join(" + ") || 0;
      variables.damage = { rate: repair === 0 ? gain : `${gain} - ${repair} * damage` };
    }
    if (behaviours.isSignal("damage delivered")) {
      const attacks = harms((target) =>
        this.harm(type, target)?.replace(/$/, ` * neighbours(${target.own} and alive)`),
      );
      variables.damage_delivered = { rate: attacks.join(" + ") || 0 };
    }
    return variables;
  }

  /** Attacks start at the rate a and last T, so they fill the share a T / (1 + a T) of the time. */
  private harm(attacker: CellType, target: CellType): string | undefined {
    const of = (behaviour: string): Value => this.behaviours.of(attacker, behaviour);
    const rate = of(`attack ${target.name}`);
    if (rate === 0) return undefined;
    this.notes.add(DIFFERENCES.attack);
    return `${of("attack damage rate")} * hill(${rate} * ${of("attack duration")} * (1 min), 1, 1)`;
  }
}

function atRate(rate: Value, outcome: Keys): Keys[] {
  return rate === 0 ? [] : [{ rate, ...outcome }];
}
