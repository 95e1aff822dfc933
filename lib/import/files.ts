import type { Gap } from "../design/design";
import { ModelwrightError } from "../design/error";
import { counted } from "../design/inflection";
import { decodeFile } from "./decode";
import type { Imported, ImportOptions, SourceFile } from "./imported";
import { DESIGN_KIND, FILE_KINDS, type FileKind, type SourceKind } from "./kinds";
import { checkSize, isImportable, unsearchedFolderOf } from "./limits";
import { unreadFiles } from "./unread";

export type { SourceKind } from "./kinds";
export { isImportable } from "./limits";

export interface RawFile {
  /** One that ends in a slash stands for a folder that was not searched. */
  path: string;
  bytes: Uint8Array;
}

export interface Detected extends Imported {
  kind: SourceKind;
  /** Whether the source tells of the models, and not only of their tables. */
  knowsModels?: boolean;
}

/** The files hold nothing that an import reads. */
export class NoSchema extends ModelwrightError {}

const KINDS = [...FILE_KINDS, DESIGN_KIND];
const WHAT_IS_READ = "Modelwright imports SQL, Rails, Drizzle, Prisma, DBML and its own design and model files.";

/** Decodes the files, detects their kind and imports them. One file alone may have any name, as pasted text has none. */
export async function importFiles(given: RawFile[], name: string, options: ImportOptions = {}): Promise<Detected> {
  options.onProgress?.({ stage: "Finding the kind of source" });
  const all = given.map(({ path, bytes }) => ({ path: path.replaceAll("\\", "/"), bytes }));
  const raw = all.filter(({ path }) => !path.endsWith("/"));
  const folders = new Set(all.length > 1 ? all.flatMap(({ path }) => unsearchedFolderOf(path) ?? []) : []);
  const unsearched = unreadFiles(
    [...folders].map((path) => ({ path })),
    "such a name is taken for that of dependencies or of a build's output",
  );
  const [only] = raw;
  const { kind, files, notes, gaps } =
    only && raw.length === 1 && only.path !== "package.json" ? detectOne(only) : detectAmong(raw, name);
  const { design, skipped } = await kind.run(files, name, options);
  const isEmpty = design.models.length + design.enums.length + design.definitions.length === 0;
  if (isEmpty && kind !== DESIGN_KIND) {
    // As a design, it would propose to drop every table.
    const [first] = skipped;
    const cause = first ? ` ${first.file}, line ${first.line}: ${first.reason}` : "";
    throw new (first ? ModelwrightError : NoSchema)(
      `${raw.length === 1 ? only?.path : name} defines no table, type or other part of a schema.${cause}`,
    );
  }
  return {
    kind: kind.kind,
    knowsModels: files.some((file) => kind.holdsModels?.(file)),
    design: { ...design, gaps: [...gaps, ...design.gaps] },
    skipped: [...gaps, ...notes, ...skipped, ...unsearched],
  };
}

interface Decoding {
  files: SourceFile[];
  /** The files whose encoding was guessed. */
  notes: Gap[];
  /** The files that are not text. */
  gaps: Gap[];
}

type Detection = Decoding & { kind: FileKind };

function detectOne({ path, bytes }: RawFile): Detection {
  checkSize(path, bytes.length, 1);
  const { text, guess } = decodeFile(path, bytes);
  if (text.trim() === "") throw new ModelwrightError(`${path} is empty.`);
  const readers = [DESIGN_KIND, ...FILE_KINDS.toReversed()].filter(({ reads }) => reads.test(path));
  const byEnding = readers.find(({ isShownBy }) => isShownBy({ path, text })) ?? readers[0];
  const kind =
    byEnding ?? [DESIGN_KIND, ...FILE_KINDS].find(({ pasted: [, signs] }) => signs.test(text)) ?? DESIGN_KIND;
  // Importers pick their files by their endings, which are in lower case.
  const named = byEnding ? withPlainEnding(path) : path + kind.pasted[0];
  return { kind, files: [{ path: named, text }], notes: guess ? [guess] : [], gaps: [] };
}

function detectAmong(all: RawFile[], name: string): Detection {
  const raw = all.filter(({ path }) => isImportable(path));
  checkSize(
    name,
    raw.reduce((sum, { bytes }) => sum + bytes.length, 0),
    raw.length,
  );
  for (const kind of KINDS) {
    const { files, notes, gaps } = decodeAll(raw.filter(({ path }) => kind.reads.test(path)));
    const shown = files.filter(kind.isShownBy);
    if (kind === DESIGN_KIND && shown.length > 1) {
      const paths = shown.slice(0, 3).map(({ path }) => path);
      throw new ModelwrightError(
        `${name} holds ${counted(shown.length, "design")} (${paths.join(", ")}). Pick one of them.`,
      );
    }
    if (shown.length === 0) continue;
    const rest = raw.filter(({ path }) => !kind.reads.test(path));
    const others = KINDS.slice(KINDS.indexOf(kind) + 1).flatMap((other) =>
      decodeAll(rest.filter(({ path }) => other.reads.test(path))).files.filter(other.isShownBy),
    );
    const cause = `an import reads one kind of source, and ${shown[0]?.path} comes first. Import the others by themselves`;
    const unread = unreadFiles([...new Map(others.map((file) => [file.path, file])).values()], cause);
    return { kind, files: kind === DESIGN_KIND ? shown : files, notes: [...notes, ...unread], gaps };
  }
  throw new NoSchema(`${name} holds no schema. ${WHAT_IS_READ}`);
}

/** Among many files, one that is not text is listed and the rest are read. */
function decodeAll(raw: RawFile[]): Decoding {
  const files: SourceFile[] = [];
  const notes: Gap[] = [];
  const gaps: Gap[] = [];
  for (const { path, bytes } of raw) {
    try {
      const { text, guess } = decodeFile(path, bytes);
      files.push({ path: withPlainEnding(path), text });
      if (guess) notes.push(guess);
    } catch (error) {
      if (!(error instanceof ModelwrightError)) throw error;
      gaps.push({ file: path, text: path, reason: error.message });
    }
  }
  return { files, notes, gaps };
}

function withPlainEnding(path: string): string {
  return path.replace(/\.\w+$/, (ending) => ending.toLowerCase());
}
