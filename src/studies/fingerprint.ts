import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";

const known = new WeakMap<object, string>();

/** Equal for equal data. It is worked out once for an object, which must not change afterwards. */
export function fingerprintOf(data: object): string {
  let fingerprint = known.get(data);
  if (fingerprint === undefined) {
    const text = JSON.stringify(data, (_, value) =>
      typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
    );
    fingerprint = bytesToHex(sha256(text)).slice(0, 24);
    known.set(data, fingerprint);
  }
  return fingerprint;
}
