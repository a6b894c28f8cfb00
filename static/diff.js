// The twin of diff.Compare in site/internal/link/diff, which explains it. A test holds the two
// together. It compares no versions and parses no licences: export.go has done that.

/** @typedef {{text: string, meaning: string, licenses?: string, list?: boolean}} Terms */
/**
 * @typedef {{page: string, name: string, version: string, label?: string, key?: string, dotted?: string, epoch?: string,
 *   arch?: string, imageArch?: string, variant?: string, digest?: boolean, repository?: string, hashes?: string[],
 *   license?: Terms, declared?: Terms, evidence?: boolean}} Entry
 */
/** @typedef {{entries: Record<string, Entry>, order: Record<string, number>, unordered?: string[], apart?: string[][]}} Package */
/** @typedef {{entry: Entry, scope: string}} Item */
/** @typedef {{entry: Entry, label: string, key: string, epoch: string, scope: string, entries: Entry[]}} Side */
/** @typedef {{from: Side, to: Side, labels: string[], direction: string, license: boolean, hash: boolean}} Change */
/** @typedef {{added: Side[], removed: Side[], changed: Change[]}} Diff */

const SCOPES = ["shipped", "external", "upstream", "build"];
const MAX_PAIRS = 250000;

/** A value that is left out when it is as implied. @param {string | undefined} value @param {string} implied */
const or = (value, implied) => (value === " " ? "" : (value ?? implied));

/** @param {string} epoch @param {string} label */
const withEpoch = (epoch, label) => (epoch ? `${epoch}:${label.replace(/^\d+:/, "")}` : label);

/** @param {Side} side */
const ordering = (side) => withEpoch(side.epoch, side.label);

/** @param {Side} a @param {Side} b */
const sameVersion = (a, b) => a.key === b.key && (a.epoch === b.epoch || !a.epoch || !b.epoch);

/** The order of a side, with an epoch, to another. @param {Package} pkg @param {Side} a @param {Side} b */
function order(pkg, a, b) {
  const epoch = a.epoch || b.epoch;
  const equalButForEpoch = (!a.epoch || !b.epoch) && pkg.order[withEpoch(epoch, a.label)] === pkg.order[withEpoch(epoch, b.label)];
  return equalButForEpoch ? 0 : pkg.order[ordering(a)] - pkg.order[ordering(b)];
}

/** Groups items by version, newest first. @param {Package} pkg @param {Item[]} items */
function versionsOf(pkg, items) {
  /** @type {Side[]} */
  const versions = [];
  /** @type {Map<string, Side>} */
  const last = new Map();
  for (const { entry, scope } of items) {
    const side = { entry, scope, label: or(entry.label, entry.version), key: or(entry.key, entry.version), epoch: entry.epoch ?? "", entries: [entry] };
    const first = last.get(side.key);
    if (first && sameVersion(first, side)) {
      first.entries.push(entry);
      first.scope = SCOPES[Math.min(SCOPES.indexOf(first.scope), SCOPES.indexOf(scope))];
      first.epoch ||= side.epoch;
    } else {
      last.set(side.key, side);
      versions.push(side);
    }
  }
  return versions.sort((a, b) => order(pkg, b, a) || Number(a.key > b.key) - Number(a.key < b.key));
}

/** @param {Package} pkg @param {Side} from @param {Side} to */
function successor(pkg, from, to) {
  const [a, b] = [from.entry.repository ?? "", to.entry.repository ?? ""];
  return (from.entry.digest && from.key === to.key) || a === b || !pkg.apart?.some((pair) => pair.includes(a) && pair.includes(b));
}

/** @param {Package} pkg @param {Side} a @param {Side} b */
function likeness(pkg, a, b) {
  const [x, y] = [a, b].map((side) => or(side.entry.dotted, side.label).split("."));
  let n = 0;
  while (n < Math.min(x.length, y.length) && x[n] === y[n]) n++;
  return 1000 * Number(a.scope === b.scope) + 4 * n + 2 * Number(a.entry.arch === b.entry.arch) + Number(directionOf(pkg, a, b) !== "downgrade");
}

/** @param {Package} pkg @param {Side} from @param {Side} to */
function directionOf(pkg, from, to) {
  if (sameVersion(from, to) || ordering(from) === ordering(to)) return "same";
  const later = { ...to, epoch: to.epoch || from.epoch };
  const texts = [ordering(from), ordering(later)];
  if (texts.some((text) => pkg.unordered?.includes(text))) return "unordered";
  const sign = order(pkg, from, later);
  if (sign !== 0) return sign < 0 ? "upgrade" : "downgrade";
  return texts.join("").includes("+") ? "unordered" : "same";
}

/** @param {Side} from @param {Side} to */
function licenseChanged(from, to) {
  let compared = false;
  for (const x of from.entries) {
    for (const y of to.entries) {
      if (Boolean(x.evidence) !== Boolean(y.evidence)) continue;
      for (const [a, b] of [[x.license, y.license], [x.declared, y.license], [x.license, y.declared]]) {
        if (!a || !b) continue;
        compared = true;
        const same = (a.list || b.list) && a.licenses ? a.licenses === b.licenses : a.meaning === b.meaning;
        if (same || a.text === b.text) return false;
      }
    }
  }
  return compared;
}

/** @param {Side} from @param {Side} to */
function hashChanged(from, to) {
  return to.entries.some((like) => {
    const [old, now] = [from, to].map((side) =>
      side.entries.filter((entry) => entry.arch === like.arch && entry.variant === like.variant).flatMap((entry) => entry.hashes ?? []));
    return old.some((hash) => {
      const shared = now.filter((other) => other.startsWith(hash.slice(0, hash.lastIndexOf(" ") + 1)));
      return shared.length > 0 && !shared.some((other) => old.includes(other));
    });
  });
}

/** @param {Diff} diff @param {Package} pkg @param {Side} from @param {Side} to */
function addChange(diff, pkg, from, to) {
  const direction = directionOf(pkg, from, to);
  const otherDigest = Boolean(from.entry.digest && to.entry.digest) && from.key !== to.key;
  const hash = direction === "same" && (otherDigest || hashChanged(from, to));
  const license = licenseChanged(from, to);
  if (direction === "same" && !license && !hash && from.scope === to.scope) return;
  const choices = [[from.label, to.label], [from.entry.version, to.entry.version]];
  if (direction !== "same") choices.push([ordering(from), ordering(to)]);
  if (direction !== "same" && to.epoch && to.epoch !== (from.epoch || "0")) choices.unshift([ordering(from), ordering(to)]);
  diff.changed.push({ from, to, direction, license, hash, labels: choices.find(([a, b]) => a !== b) ?? choices[0] });
}

/** Adds the changes in one package. @param {Diff} diff @param {Package} pkg @param {Item[]} before @param {Item[]} after */
export function comparePackage(diff, pkg, before, after) {
  const old = new Set(versionsOf(pkg, before));
  const fresh = new Set(versionsOf(pkg, after));
  /** @param {Side} from @param {Side} to */
  const pair = (from, to) => {
    old.delete(from);
    fresh.delete(to);
    addChange(diff, pkg, from, to);
  };
  for (const to of fresh) {
    const from = [...old].find((side) => sameVersion(side, to) && successor(pkg, side, to));
    if (from) pair(from, to);
  }
  const pairs = [];
  for (const from of old) {
    for (const to of fresh) {
      if (pairs.length < MAX_PAIRS && successor(pkg, from, to)) pairs.push({ from, to, likeness: likeness(pkg, from, to) });
    }
  }
  for (const { from, to } of pairs.sort((a, b) => b.likeness - a.likeness)) {
    if (old.has(from) && fresh.has(to)) pair(from, to);
  }
  diff.removed.push(...old);
  diff.added.push(...fresh);
}

/** The first licence that a side states. @param {Side} side */
export const licenseOf = (side) => side.entries.find((entry) => entry.license)?.license?.text ?? "";
