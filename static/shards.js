// Reads the table that index/export.go writes, one small shard at a time.

/** @typedef {[first: string, name: string][]} Directory */
/** @typedef {[key: string, value: unknown[]][]} Shard */
/** @typedef {{kind: string, name: string, detail: string, url: string, ecosystem: string}} Hit */

const MAX_EXPANSIONS = 200;
const BLOCK_SIZE = 16;

/** The place of the last entry that starts at or before key. @param {Directory} list @param {string} key */
const place = (list, key) => Math.max(0, list.findLastIndex(([first]) => first <= key));

export class Shards {
  /** @type {Map<string, Promise<unknown>>} */
  #files = new Map();
  #folder;

  /** @param {URL} folder the site's search/ folder */
  constructor(folder) {
    this.#folder = folder;
  }

  /** @param {string} name */
  #load(name) {
    let file = this.#files.get(name);
    if (!file) {
      // Only index.json changes under one name.
      const cache = name === "index.json" ? "no-cache" : "default";
      file = fetch(new URL(name, this.#folder), { cache }).then((response) => {
        if (!response.ok) throw new Error(`${name}: ${response.status}`);
        return response.json();
      });
      // After a failure the site may have been rebuilt, so start from the top.
      file.catch(() => this.#files.clear());
      this.#files.set(name, file);
    }
    return file;
  }

  /** Yields the shards that can hold keys from low to high. @param {string} low @param {string} high */
  async *#between(low, high) {
    const root = /** @type {Directory} */ (await this.#load("index.json"));
    for (const [, name] of root.slice(place(root, low), place(root, high) + 1)) {
      const list = /** @type {Directory} */ (await this.#load(`terms/${name}.json`));
      for (const [, shard] of list.slice(place(list, low), place(list, high) + 1)) {
        yield /** @type {Shard} */ (await this.#load(`terms/${shard}.json`));
      }
    }
  }

  /** @param {string} key */
  async #value(key) {
    for await (const shard of this.#between(key, key)) return shard.find(([k]) => k === key)?.[1] ?? [];
    return [];
  }

  /** The entries that have a term. @param {string} term */
  async get(term) {
    let id = 0;
    return /** @type {number[]} */ (await this.#value(term)).map((step) => (id += step));
  }

  /** The first terms with a prefix. @param {string} prefix */
  async scan(prefix) {
    const terms = [];
    for await (const shard of this.#between(prefix, prefix + "\uffff")) {
      terms.push(...shard.map(([key]) => key).filter((key) => key.startsWith(prefix)));
      if (terms.length >= MAX_EXPANSIONS) break;
    }
    return terms.slice(0, MAX_EXPANSIONS);
  }

  /** Word terms, among them all that are one typo from word. @param {string} word */
  async vocabulary(word) {
    const letters = [...word];
    const keys = [letters.length - 1, letters.length, letters.length + 1].flatMap((length) => {
      const n = (length - 1) >> 1;
      return [`h${letters.slice(0, n).join("")}!${length}`, `z${[...letters].reverse().slice(0, n).join("")}!${length}`];
    });
    const found = await Promise.all(keys.map((key) => this.#value(key)));
    return [...new Set(found.flat())].map((term) => `w${term}`);
  }

  /** @param {number} id @returns {Promise<Hit>} */
  async hit(id) {
    const block = await this.#value("r" + String(Math.floor(id / BLOCK_SIZE)).padStart(8, "0"));
    const [kind, name, detail, url, ecosystem] = /** @type {string[]} */ (block[id % BLOCK_SIZE]);
    return { kind, name, detail, url, ecosystem };
  }
}
