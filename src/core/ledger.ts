import type { StateRegistry } from "./state.ts";

/** One way in which an amount enters (positive) or leaves (negative) an account. */
export interface Entry {
  post(amount: number): void;
}

export interface Budget {
  name: string;
  opening: number;
  /** Net amount by way in or out. */
  entries: Record<string, number>;
  /** Measured from the state, not from the entries. */
  closing: number;
  /** closing - opening - the entries, as a share of all that the account has held or moved. */
  imbalance: number;
}

/** The budget of something conserved: a field's mass, or the number of cells of a type. */
export class Account {
  /** The amount and the magnitude. */
  private readonly opening: Float64Array;
  /** Each holds the sum, its rounding error, and the sum of magnitudes. */
  private readonly sums = new Map<string, Float64Array>();

  constructor(
    private readonly state: StateRegistry,
    readonly name: string,
    private readonly measure: () => number,
    private readonly magnitude: () => number,
  ) {
    this.opening = state.keep(`ledger/${name}`, new Float64Array(2));
  }

  /** Asked for before the run starts. Systems that name the same way share it. */
  entry(way: string): Entry {
    const sum = this.sums.get(way) ?? this.state.keep(`ledger/${this.name}/${way}`, new Float64Array(3));
    this.sums.set(way, sum);
    return {
      post(amount: number): void {
        // Neumaier's compensated sum, so that millions of small postings do not drift.
        const total = sum[0] + amount;
        sum[1] += Math.abs(sum[0]) >= Math.abs(amount) ? sum[0] - total + amount : amount - total + sum[0];
        sum[0] = total;
        sum[2] += Math.abs(amount);
      },
    };
  }

  open(): void {
    this.opening.set([this.measure(), this.magnitude()]);
    for (const sum of this.sums.values()) sum.fill(0);
  }

  audit(): Budget {
    const [opening, closing] = [this.opening[0], this.measure()];
    const entries: Record<string, number> = {};
    let residual = closing - opening;
    let turnover = this.opening[1] + this.magnitude();
    for (const [way, sum] of this.sums) {
      entries[way] = sum[0] + sum[1];
      residual -= entries[way];
      turnover += sum[2];
    }
    return {
      name: this.name,
      opening,
      entries,
      closing,
      imbalance: residual === 0 ? 0 : residual / turnover,
    };
  }
}

/** Every source, sink and boundary flux is posted here, so that any run can be audited. */
export class Ledger {
  private readonly accounts: Account[] = [];

  constructor(private readonly state: StateRegistry) {}

  /**
   * `measure` gives the amount that the world holds now. Where its parts can differ in sign and cancel, `magnitude`
   * gives the sum of their sizes.
   */
  account(name: string, measure: () => number, magnitude: () => number = () => Math.abs(measure())): Account {
    const account = new Account(this.state, name, measure, magnitude);
    this.accounts.push(account);
    return account;
  }

  /** Takes the present amounts as the opening ones. */
  open(): void {
    for (const account of this.accounts) account.open();
  }

  audit(): Budget[] {
    return this.accounts.map((account) => account.audit());
  }
}
