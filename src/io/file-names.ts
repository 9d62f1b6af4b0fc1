const LONGEST = 48;
/** Windows takes these for devices, whatever the extension. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

/** A name from a scenario, made fit to be one part of a path. */
export function fileName(name: string): string {
  const letters = [...name.replace(/[^\p{L}\p{N}_]+/gu, "-")];
  const plain = letters.slice(0, LONGEST).join("").replace(/^-|-$/g, "") || "unnamed";
  return DEVICE.test(plain) ? `${plain}_` : plain;
}

/** Gives each name a `fileName` that no earlier one has, even on a disk that ignores letter case. */
export function distinctNames(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let own = fileName(name);
    for (let k = 2; taken.has(own.toLowerCase()); k++) own = `${fileName(name)}_${k}`;
    taken.add(own.toLowerCase());
    return own;
  };
}
