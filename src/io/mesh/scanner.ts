/** Reads words and numbers from the bytes of a text file, without making a string for each number. */
import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { InputError } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import { decodeText } from '../text/text.js';

const [LINE_FEED, RETURN, SPACE, HASH, PLUS, COMMA, MINUS, POINT, SLASH, ZERO, BACKSLASH] =
  Buffer.from('\n\r #+,-./0\\');
const UTF8_MARK = Buffer.from('\ufeff');
const NO_BREAK_SPACE = Buffer.from('\u00a0');
/**
 * Up to this many digits, a number's digits and its power of ten are exact in float64, so one division rounds
 * correctly.
 */
const MOST_PLAIN_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MOST_PLAIN_DIGITS + 1 }, (_, power) => 10 ** power);
const LONGEST_WORD = 1024;

const DECIMAL = /^[-+]?(\d+[.,]?\d*|[.,]\d+)([ed][-+]?\d+)?f?,?$/i;
/** NaN and infinity, as C libraries print them. */
const NOT_FINITE = /^[-+]?(nan(\(\w*\))?|inf(inity)?|1[.,]#\w+)$/i;

/** A text as UTF-8 with no byte order mark. Only UTF-16 is decoded, because a mesh may be part binary, or too long for a string. */
export function asUtf8(bytes: Buffer): Buffer {
  const marked = getBOMEncoding(bytes);
  if (marked === 'utf-8') return bytes.subarray(UTF8_MARK.length);
  return marked ? Buffer.from(decodeText(bytes)) : bytes;
}

export class Scanner {
  /** The current line, counted from 1. */
  line = 1;
  place = 0;

  /** With `isObj`, # starts a comment, a backslash joins two lines, and a slash ends a number. */
  constructor(
    private readonly bytes: Buffer,
    private readonly isObj = false,
  ) {}

  get isAtEnd(): boolean {
    return this.place >= this.bytes.length;
  }

  fault(reason: string): InputError {
    return new InputError(reason, { line: this.line });
  }

  /** Skips blanks, and says whether the line has another word. */
  hasMore(): boolean {
    const { bytes } = this;
    for (; this.place < bytes.length; this.place++) {
      const byte = bytes[this.place];
      if (byte === LINE_FEED || byte === RETURN || (this.isObj && byte === HASH)) return false;
      if (byte === NO_BREAK_SPACE[0] && bytes[this.place + 1] === NO_BREAK_SPACE[1]) this.place++;
      else if (this.isObj && byte === BACKSLASH && this.joinLines()) this.place--;
      else if (byte > SPACE) return true;
    }
    return false;
  }

  nextLine(): void {
    const { bytes } = this;
    let { place } = this;
    while (place < bytes.length && bytes[place] !== LINE_FEED && bytes[place] !== RETURN) place++;
    this.place = place + (bytes[place] === RETURN && bytes[place + 1] === LINE_FEED ? 2 : 1);
    if (place < bytes.length) this.line++;
  }

  /** Moves on to the next word on any line, if there is one. */
  seek(): boolean {
    while (!this.hasMore()) {
      if (this.isAtEnd) return false;
      this.nextLine();
    }
    return true;
  }

  /** The next word, in lower case. It is empty at the end of a line. */
  word(): string {
    if (!this.hasMore()) return '';
    const start = this.place;
    do this.place++;
    while (!this.endsWord(this.place));
    // Nearly every line of an OBJ starts with one letter, which is much quicker to make than to decode.
    if (this.place === start + 1) return String.fromCharCode(this.bytes[start]).toLowerCase();
    return this.bytes.toString('latin1', start, Math.min(this.place, start + LONGEST_WORD)).toLowerCase();
  }

  /** The rest of the line, as it is written. */
  rest(): string {
    if (!this.hasMore()) return '';
    const { bytes, place: start } = this;
    while (this.place < bytes.length && bytes[this.place] !== LINE_FEED && bytes[this.place] !== RETURN) this.place++;
    return bytes.toString('utf8', start, this.place).replace(/\s#.*/, '').trim();
  }

  /** Skips a slash if one is next, and says whether it did. */
  slash(): boolean {
    const isSlash = this.bytes[this.place] === SLASH;
    if (isSlash) this.place++;
    return isSlash;
  }

  get isAtBoundary(): boolean {
    return this.endsWord(this.place);
  }

  /** The next number on this line. `what` names it if it is missing. */
  number(what: string): number {
    if (!this.hasMore()) {
      throw this.fault(
        `${this.isAtEnd ? 'the file is cut short' : 'the line ends'} where ${what} should be. Export the file again.`,
      );
    }
    const { bytes } = this;
    let { place } = this;
    const isNegative = bytes[place] === MINUS;
    if (isNegative || bytes[place] === PLUS) place++;
    let value = 0;
    let digits = 0;
    let point = -1;
    for (; ; place++) {
      const digit = bytes[place] - ZERO;
      if (digit >= 0 && digit <= 9) {
        value = 10 * value + digit;
        digits++;
      } else if (bytes[place] === POINT && point < 0) point = digits;
      else break;
    }
    if (digits === 0 || digits > LONGEST_WORD || bytes[place] === COMMA || !this.endsWord(place))
      return this.spelled(what);
    const start = this.place;
    this.place = place;
    if (digits > MOST_PLAIN_DIGITS) return Number(bytes.toString('latin1', start, place));
    return (isNegative ? -value : value) / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
  }

  /**
   * The slow path for numbers: exponents, Fortran's D, a decimal comma, a comma after the number, and the spellings of
   * NaN.
   */
  private spelled(what: string): number {
    const word = this.word();
    if (DECIMAL.test(word)) return Number(word.replace(/f?,?$/, '').replace(',', '.').replace('d', 'e'));
    if (NOT_FINITE.test(word)) return Number.NaN;
    throw this.fault(`expected ${what}, but found ${quote(word)}. Correct it, or export the file again.`);
  }

  private endsWord(place: number): boolean {
    const { bytes } = this;
    const byte = bytes[place];
    if (!(byte > SPACE) || (byte === NO_BREAK_SPACE[0] && bytes[place + 1] === NO_BREAK_SPACE[1])) return true;
    return this.isObj && (byte === SLASH || byte === BACKSLASH || (byte === HASH && bytes[place - 1] !== POINT));
  }

  /** Moves to the next line if only blanks follow the backslash here. */
  private joinLines(): boolean {
    const { bytes } = this;
    let end = this.place + 1;
    while (bytes[end] <= SPACE && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    if (bytes[end] > SPACE) return false;
    this.nextLine();
    return true;
  }
}
