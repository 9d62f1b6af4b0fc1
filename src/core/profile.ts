export interface ProfileEntry {
  name: string;
  /** Wall time, without that of the entries measured inside it. */
  seconds: number;
  calls: number;
}

/** Where the wall time of a run goes. It has no effect on the run. */
export class Profile {
  /** Put before the names of what is measured from now on, such as that of a stage. */
  prefix = "";

  private readonly byName = new Map<string, ProfileEntry>();
  private nested = 0;

  /** In the order in which they first ended. */
  get entries(): ProfileEntry[] {
    return [...this.byName.values()];
  }

  measure<T>(name: string, action: () => T): T {
    const [key, outer, start] = [this.prefix + name, this.nested, performance.now()];
    this.nested = 0;
    try {
      return action();
    } finally {
      const span = performance.now() - start;
      this.add(key, (span - this.nested) / 1000);
      this.nested = outer + span;
    }
  }

  /** For time that was measured in another way. */
  add(name: string, seconds: number): void {
    const entry = this.byName.get(name) ?? { name, seconds: 0, calls: 0 };
    entry.seconds += seconds;
    entry.calls++;
    this.byName.set(name, entry);
  }
}

/** Runs `action`, and measures it if there is a profile. */
export function measured<T>(profile: Profile | undefined, name: string, action: () => T): T {
  return profile ? profile.measure(name, action) : action();
}
