/**
 * A decoder for Igor Pavlov's LZMA format, which browsers lack. It reads only what the build
 * writes: a `.lzma` file of known length with lc = 4, lp = 0 and pb = 0.
 */

// Where each group of adaptive probabilities starts. The first five have one for each state.
const IS_MATCH = 0;
const IS_REPEAT = 12;
const NOT_LATEST = 24;
const NOT_SECOND = 36;
const NOT_THIRD = 48;
const IS_LONG = 60;
const ALIGN = 72;
const SLOTS = ALIGN + 16;
const NEAR = SLOTS + 4 * 64;
const MATCH_LENGTHS = NEAR + 128;
const REPEAT_LENGTHS = MATCH_LENGTHS + 274;
const LITERALS = REPEAT_LENGTHS + 274;

/** Reads bits that were range-coded, each with a probability that adapts as it goes. */
class BitReader {
  odds = new Uint16Array(LITERALS + 16 * 768).fill(1024);
  // These two are unsigned, but kept as signed 32-bit integers, which engines handle fastest.
  range = -1;
  code = 0;
  /** After the 13 bytes of the header, one of padding and the first four of the code. */
  at = 18;

  /** @param {ArrayBuffer} file */
  constructor(file) {
    this.bytes = new Uint8Array(file);
    this.code = new DataView(file).getInt32(14);
  }

  refill() {
    if (this.range >>> 24 === 0) {
      this.range <<= 8;
      this.code = (this.code << 8) | this.bytes[this.at++];
    }
  }

  /** @param {number} index Which probability it was coded with. */
  bit(index) {
    const odds = this.odds[index];
    const bound = Math.imul(this.range >>> 11, odds);
    const bit = this.code >>> 0 < bound >>> 0 ? 0 : 1;
    this.odds[index] = bit ? odds - (odds >> 5) : odds + ((2048 - odds) >> 5);
    this.range = bit ? (this.range - bound) | 0 : bound;
    if (bit) this.code = (this.code - bound) | 0;
    this.refill();
    return bit;
  }

  /** A bit that is as likely 0 as 1. */
  evenBit() {
    this.range >>>= 1;
    const bit = this.code >>> 0 < this.range ? 0 : 1;
    if (bit) this.code = (this.code - this.range) | 0;
    this.refill();
    return bit;
  }

  /**
   * A number whose bits each depend on those before, highest first unless `reversed`.
   * @param {number} start
   * @param {number} bits
   */
  tree(start, bits, reversed = false) {
    let node = 1;
    let mirror = 0;
    for (let i = 0; i < bits; i++) {
      node = 2 * node + this.bit(start + node);
      mirror |= (node & 1) << i;
    }
    return reversed ? mirror : node - (1 << bits);
  }

  /**
   * @param {number} previous The byte before.
   * @param {number} expected The byte that a match would have gone on with, or -1.
   */
  literal(previous, expected) {
    const start = LITERALS + 768 * (previous >> 4);
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const guess = (expected >> shift) & 1;
      const bit = this.bit(start + node + (expected < 0 ? 0 : 256 << guess));
      if (bit !== guess) expected = -1;
      node = 2 * node + bit;
    }
    return node - 256;
  }

  /** @param {number} start */
  length(start) {
    if (!this.bit(start)) return 2 + this.tree(start + 2, 3);
    return this.bit(start + 1) ? 18 + this.tree(start + 18, 8) : 10 + this.tree(start + 10, 3);
  }

  /**
   * How far back a match of this length starts.
   * @param {number} length
   */
  distance(length) {
    const slot = this.tree(SLOTS + 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return 1 + slot;
    const bits = (slot >> 1) - 1;
    const base = (2 | (slot & 1)) << bits;
    if (slot < 14) return 1 + base + this.tree(NEAR + base - slot, bits, true);
    let middle = 0;
    for (let i = 4; i < bits; i++) middle = 2 * middle + this.evenBit();
    return 1 + base + 16 * middle + this.tree(ALIGN, 4, true);
  }
}

/**
 * @param {ArrayBuffer} file
 * @returns {Uint8Array<ArrayBuffer>}
 */
export function unpack(file) {
  const out = new Uint8Array(new DataView(file).getUint32(5, true));
  const reader = new BitReader(file);
  const recent = [1, 1, 1, 1];
  // The kinds of the last few items. It is below 7 after a literal.
  let state = 0;
  for (let at = 0; at < out.length; ) {
    const afterLiteral = state < 7;
    if (!reader.bit(IS_MATCH + state)) {
      out[at] = reader.literal(at ? out[at - 1] : 0, afterLiteral ? -1 : out[at - recent[0]]);
      at++;
      state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
      continue;
    }
    let length = 1;
    let rank = 0;
    let distance;
    if (!reader.bit(IS_REPEAT + state)) {
      length = reader.length(MATCH_LENGTHS);
      distance = reader.distance(length);
      rank = 3;
      state = afterLiteral ? 7 : 10;
    } else {
      if (reader.bit(NOT_LATEST + state)) rank = reader.bit(NOT_SECOND + state) ? 2 + reader.bit(NOT_THIRD + state) : 1;
      if (rank || reader.bit(IS_LONG + state)) length = reader.length(REPEAT_LENGTHS);
      distance = recent[rank];
      state = !afterLiteral ? 11 : length > 1 ? 8 : 9;
    }
    for (; rank > 0; rank--) recent[rank] = recent[rank - 1];
    recent[0] = distance;
    for (const end = at + length; at < end; at++) out[at] = out[at - distance];
  }
  // An intact file ends with its code used up.
  if (reader.code !== 0) throw new WebAssembly.CompileError("the packed module is damaged");
  return out;
}
