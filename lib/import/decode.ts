import type { Gap } from "../design/design";
import { ModelwrightError } from "../design/error";

export interface Decoded {
  text: string;
  /** Present where the encoding had to be guessed. */
  guess?: Gap;
}

const PG_RESTORE = "Make a script of it with `pg_restore --schema-only --file schema.sql`, and import that.";

const BINARY_FORMATS: [start: string, what: string][] = [
  ["PGDMP", `is a binary dump, in pg_dump's custom format. ${PG_RESTORE}`],
  ["toc.dat\0", `is a binary dump, in pg_dump's tar format. ${PG_RESTORE}`],
  ["\x1f\x8b", "is compressed with gzip. Unpack it, and import what is inside."],
  ["PK\x03\x04", "is a zip archive. Unpack it, and import the folder."],
  ["SQLite format 3", "is a SQLite database, and Modelwright reads PostgreSQL. Move it to PostgreSQL and import that."],
];

/** What a dump's `client_encoding` or Ruby's `# encoding:` calls an encoding, where TextDecoder has another name for it. */
const ENCODING_NAMES: Record<string, string> = {
  latin7: "iso-8859-13",
  latin8: "iso-8859-14",
  latin9: "iso-8859-15",
  win866: "ibm866",
  koi8r: "koi8-r",
  koi8u: "koi8-u",
  uhc: "euc-kr",
  "euc-cn": "gbk",
};
const NOT_ASCII = /\P{ASCII}/u;
const HIGH_BYTES = /\P{ASCII}+/gu;
const DECLARATION = /^(?:SET client_encoding\s*(?:=|TO)\s*'?|\\encoding\s+|#.*\bcoding[:=]\s*)([\w-]+)/im;

/** A file's text, with plain line ends, however it was saved. Throws if it is not text. */
export function decodeFile(path: string, bytes: Uint8Array): Decoded {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const start = buffer.toString("latin1", 0, 4096);
  const format = BINARY_FORMATS.find(([magic]) => start.startsWith(magic));
  if (format) throw new ModelwrightError(`${path} ${format[1]}`);
  const { text, guess } = wideText(path, buffer, start) ?? narrowText(path, buffer, start);
  // Windows tools pad with NUL or end with Ctrl-Z, and joining files leaves their byte-order marks inside.
  let end = text.length;
  while (end > 0 && "\0\x1a".includes(text.charAt(end - 1))) end -= 1;
  const trimmed = text.includes("\uFEFF") ? text.slice(0, end).replace(/^\uFEFF+/gm, "") : text.slice(0, end);
  // A program may have a NUL in a string.
  if (trimmed.includes("\0") && (guess || !/\.([cm]?[jt]s|rb)$/i.test(path)))
    throw new ModelwrightError(`${path} is a binary file, not text. Import the schema as SQL or code.`);
  return { text: withPlainLineEnds(trimmed), ...(guess && { guess }) };
}

/** UTF-16 or UTF-32, known by its mark or by the zero bytes of the ASCII that any source starts with. */
function wideText(path: string, buffer: Buffer, start: string): Decoded | undefined {
  if (/^(\xff\xfe\0\0|\0\0\xfe\xff|[^\0]\0\0\0[^\0]\0\0\0|\0\0\0[^\0])/.test(start))
    throw new ModelwrightError(`${path} is saved as UTF-32. Save it as UTF-8, and import it again.`);
  if (/^(\xff\xfe|[^\0]\0[^\0]\0)/.test(start)) return { text: new TextDecoder("utf-16le").decode(buffer) };
  if (/^(\xfe\xff|\0[^\0]\0[^\0])/.test(start)) return { text: new TextDecoder("utf-16be").decode(buffer) };
  return undefined;
}

function narrowText(path: string, buffer: Buffer, start: string): Decoded {
  const utf8 = strictly("utf-8", buffer);
  if (utf8 !== undefined) return { text: utf8 };
  const declared = DECLARATION.exec(start)?.[1]?.toLowerCase().replaceAll("_", "-");
  const label = declared && (ENCODING_NAMES[declared] ?? declared.replace(/^win(\d)/, "windows-$1"));
  const text = label && strictly(label, buffer);
  if (text) return { text };
  // A UTF-8 file with a few stray bytes, as from a paste, is still UTF-8 everywhere else.
  const lines = buffer.toString("latin1").split("\n");
  const asUtf8 = lines.map((line) => (NOT_ASCII.test(line) ? strictly("utf-8", Buffer.from(line, "latin1")) : line));
  const first = asUtf8.indexOf(undefined);
  const guessed = lines.map((line, place) => asUtf8[place] ?? line.replace(HIGH_BYTES, asUtf8OrWestern));
  const reason =
    "The line is not UTF-8 and the file names no other encoding, so it was read as Windows-1252 (Western European). If these letters are wrong, save the file as UTF-8 and import it again.";
  const shown = guessed[first]?.trim().slice(0, 100) ?? "";
  return { text: guessed.join("\n"), guess: { file: path, line: first + 1, text: shown, reason } };
}

function asUtf8OrWestern(run: string): string {
  const bytes = Buffer.from(run, "latin1");
  return strictly("utf-8", bytes) ?? strictly("windows-1252", bytes) ?? run;
}

/** Nothing if the bytes are not in this encoding, or it is unknown. */
function strictly(encoding: string, buffer: Buffer): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Without `stream`, some releases of Node read Windows-1252 as Latin-1, and lose the euro sign and curly quotes.
    return decoder.decode(buffer, { stream: encoding !== "utf-8" }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** The first line tells the file's habit. In a file with plain line ends, a carriage return is content: part of a function's body. */
function withPlainLineEnds(text: string): string {
  const first = /\r*\n|\r/.exec(text)?.[0] ?? "\n";
  if (first === "\n") return text;
  return first === "\r\n" ? text.replaceAll(first, "\n") : text.replace(/\r*\n|\r/g, "\n");
}
