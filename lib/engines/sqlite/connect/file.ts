import { accessSync, constants, existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { ModelwrightError } from "../../../design/error";
import type { Answer } from "./connection";

export interface File {
  /** As the user gave it, and with every link followed. */
  shown: string;
  path: string;
  exists: boolean;
  isWritable: boolean;
}

/** With a `folder`, a relative path starts there, and nothing is told of any file outside it. */
export function findFile(shown: string, folder?: string): File {
  const given = resolve(/* turbopackIgnore: true */ folder ?? ".", shown);
  const path = realPathOf(given);
  if (folder !== undefined) {
    const [first = "", ...rest] = relative(realPathOf(resolve(folder)), path).split(sep);
    // A link that leads nowhere would have the file made wherever it points.
    const isDangling = !existsSync(/* turbopackIgnore: true */ path) && isLink(path);
    if (first === ".." || isAbsolute([first, ...rest].join(sep)) || isDangling)
      throw new ModelwrightError(
        `${shown} is outside ${folder}, the only folder in which SQLite files are opened here.`,
      );
  }
  const exists = existsSync(/* turbopackIgnore: true */ path);
  if (exists && !statSync(/* turbopackIgnore: true */ path).isFile())
    throw new ModelwrightError(`${shown} is not a file. Give the path of a SQLite database.`);
  if (exists && !may(path, constants.R_OK))
    throw new ModelwrightError(`${shown} may not be read by this user. Change its permissions.`);
  if (!exists && !existsSync(dirname(path)))
    throw new ModelwrightError(
      `There is no file ${shown}, and no folder ${dirname(shown)} to make it in. Check the path.`,
    );
  // SQLite writes its rollback journal beside the file.
  return {
    shown,
    path,
    exists,
    isWritable: mayWrite(dirname(path)) && (!exists || mayWrite(path)),
  };
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(/* turbopackIgnore: true */ realPathOf(dirname(path)), basename(path));
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Root may write to any file, but one that nobody may write to is meant to stay as it is. */
function mayWrite(path: string): boolean {
  return may(path, constants.W_OK) && (statSync(path).mode & 0o222) !== 0;
}

function may(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

export function readOnly({ shown }: File): string {
  return `${shown} or its folder is read-only for this user, so nothing can be applied. Make both writable.`;
}

/** A sentence for what is wrong with the file, and not with a statement. */
export function fileFailure(file: File, { code, message }: NonNullable<Answer["failure"]>): Error | undefined {
  const sentences: [RegExp, string][] = [
    [
      /BUSY/,
      `${file.shown} is busy: another program holds a lock on it. Try again when that is done, or wait longer with --lock-timeout.`,
    ],
    [/NOTADB/, `${file.shown} is not a SQLite database, or it is encrypted. Check the path.`],
    [/CORRUPT/, `${file.shown} is damaged, or of a newer SQLite: ${message}. Check it with PRAGMA integrity_check.`],
    [/READONLY/, readOnly(file)],
    [/FULL/, `The disk of ${file.shown} is full. A rebuild needs room for its table twice more.`],
    [
      /CANTOPEN|IOERR|ConnectionFailed/,
      `${file.shown} could not be opened. Check that this user may read it, and write to its folder.`,
    ],
  ];
  const [, sentence] = sentences.find(([pattern]) => pattern.test(code || message)) ?? [];
  return sentence === undefined ? undefined : new ModelwrightError(sentence);
}
