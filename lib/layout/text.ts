import type { Size } from "./geometry";

// Widths are estimates, so that sizes are the same in a browser, a worker and the command line.

/** From here on, most characters are as wide as they are tall. */
const FIRST_WIDE = 0x2e80;
const FONT_SIZE = 13;
export const LARGEST_NAME = 52;

/** In the canvas's font, at 13 pixels. */
export function textWidth(text: string): number {
  let width = 0;
  for (let place = 0; place < text.length; place += 1) width += characterWidth(text.charCodeAt(place));
  return width;
}

/** In its monospace font, at 11 pixels. */
export function monoWidth(text: string): number {
  let width = 0;
  for (let place = 0; place < text.length; place += 1) width += text.charCodeAt(place) >= FIRST_WIDE ? 11 : 6.6;
  return width;
}

/** Of a title, which is in a heavier weight. */
export function boldWidth(text: string): number {
  return textWidth(text) * 1.08;
}

/** Whether its estimate can be relied on. Other scripts come from fonts that may be wider. */
export function isMeasurable(text: string): boolean {
  return /^[ -~→]*$/.test(text);
}

/** With an ellipsis, where it is wider than `room`. */
export function cutToWidth(text: string, room: number, widthOf: (text: string) => number): string {
  if (widthOf(text) <= room) return text;
  let kept = "";
  for (const character of text) {
    if (widthOf(`${kept}${character}…`) > room) break;
    kept += character;
  }
  return kept && `${kept}…`;
}

/** Prose in lines no wider than `room`. It breaks at spaces, and within a word that is too long for a line of its own. */
export function wrappedLines(text: string, room: number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    const pieces = paragraph.split(/(?<= )/).flatMap((word) => (textWidth(word) > room ? [...word] : word));
    return joinedInLines(pieces, (line) => textWidth(line.trimEnd()) <= room).map((line) => line.trimEnd());
  });
}

/** A name as large as a box can hold it, broken between its words where that lets it be larger. */
export function fillingName(name: string, { width, height }: Size): { lines: string[]; fontSize: number } {
  const words = name.split(/(?<=\p{Ll}|::)(?=\p{Lu})|(?<=[_.])/u);
  const room = width - 20;
  for (let fontSize = LARGEST_NAME; fontSize > FONT_SIZE; fontSize -= 3) {
    const fits = (line: string): boolean => (boldWidth(line) * fontSize) / FONT_SIZE <= room;
    const lines = joinedInLines(words, fits);
    if (lines.every(fits) && lines.length * fontSize * 1.1 <= height - 6) return { lines, fontSize };
  }
  return { lines: [cutToWidth(name, room, boldWidth)], fontSize: FONT_SIZE };
}

function joinedInLines(pieces: string[], fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.at(-1);
    if (last !== undefined && fits(last + piece)) lines[lines.length - 1] = last + piece;
    else lines.push(piece);
  }
  return lines;
}

const ASCII_WIDTHS = Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[mwMW]/.test(character)) return 11.6;
  if (/[ijlI .,:]/.test(character)) return 3.7;
  if (/[frt_()]/.test(character)) return 5.3;
  return /[A-Z]/.test(character) ? 8.8 : 7.7;
});

function characterWidth(code: number): number {
  return ASCII_WIDTHS[code] ?? (code >= FIRST_WIDE ? FONT_SIZE : 8);
}
