import { ModelwrightError } from "../../design/error";
import type { SourceFile } from "../../import/imported";
import type { ScriptStyle } from "../script";
import type { Tool } from "./tools";

/** The next migration, before it has a file. */
export interface Migration {
  version: string;
  /** Lower-case words, joined by underscores. */
  name: string;
  up: string;
  down: string;
}

/** How one tool keeps its migrations. */
export interface Convention {
  /** The path of a migration. Its first group is the version. */
  pattern: RegExp;
  /** The version that a folder starts with. Without one, it is the time. */
  first?: string;
  style: ScriptStyle;
  hasDown(folder: SourceFile[]): boolean;
  /** The first is the one that goes up. */
  files(migration: Migration): SourceFile[];
}

const ALWAYS = (): boolean => true;
const NEVER = (): boolean => false;
const BREAKPOINTS: ScriptStyle = { isWrapped: true, between: "--> statement-breakpoint", takesNested: true };

const IN_A_FOLDER: Convention = {
  pattern: /^(\d+)_[^/]*\/migration\.sql$/,
  style: { takesNested: true },
  hasDown: NEVER,
  files: ({ version, name, up }) => [{ path: `${version}_${name}/migration.sql`, text: up }],
};

const PLAIN: Convention = {
  pattern: /^(\d+)(?:[_.-][^/]*)?\.sql$/,
  first: "0001",
  style: {},
  hasDown: NEVER,
  files: ({ version, name, up }) => [{ path: `${version}_${name}.sql`, text: up }],
};

function withSections(upLine: string, downLine: string, style: ScriptStyle): Convention {
  return {
    pattern: PLAIN.pattern,
    style: { ...style, isWrapped: true, takesNested: true },
    hasDown: ALWAYS,
    files: ({ version, name, up, down }) => [
      { path: `${version}_${name}.sql`, text: `${upLine}\n${up}\n${downLine}\n${down}` },
    ],
  };
}

/** `drizzle` is drizzle-kit up to 0.31, and `drizzle1` that from 1.0 on. */
export const CONVENTIONS: Record<Tool | "drizzle1", Convention> = {
  drizzle: { ...PLAIN, first: "0000", style: BREAKPOINTS },
  drizzle1: { ...IN_A_FOLDER, style: BREAKPOINTS },
  prisma: IN_A_FOLDER,
  flyway: {
    pattern: /(?:^|\/)V([\d._]*\d)__[^/]*\.sql$/,
    first: "1",
    style: { isWrapped: true },
    // Only its paid editions undo, so a team that has no such script has no use for one.
    hasDown: (folder) => folder.some(({ path }) => /(^|\/)U[\d._]+__/.test(path)),
    files: ({ version, name, up, down }) =>
      [
        { path: `V${version}__${name}.sql`, text: up },
        { path: `U${version}__${name}.sql`, text: down },
      ].flatMap((file) => {
        // It would take `${…}` for a placeholder, inside a string too.
        const setting = { path: `${file.path}.conf`, text: "placeholderReplacement=false\n" };
        return file.text === "" ? [] : file.text.includes("${") ? [file, setting] : file;
      }),
  },
  dbmate: withSections("-- migrate:up", "-- migrate:down", {}),
  goose: withSections("-- +goose Up", "-- +goose Down", {
    aroundNested: ["-- +goose StatementBegin", "-- +goose StatementEnd"],
  }),
  migrate: {
    pattern: /^(\d+)_[^/]*\.up\.sql$/,
    first: "000001",
    style: { takesNested: true },
    hasDown: ALWAYS,
    files: ({ version, name, up, down }) => [
      { path: `${version}_${name}.up.sql`, text: up },
      { path: `${version}_${name}.down.sql`, text: down },
    ],
  },
  plain: PLAIN,
};

/** Whose folder this is. Nothing if it holds no migration yet. */
export function conventionOf(folder: string, files: SourceFile[]): keyof typeof CONVENTIONS | undefined {
  const has = (path: RegExp, text = /^/): boolean => files.some((file) => path.test(file.path) && text.test(file.text));
  if (has(/^meta\/_journal\.json$/)) return "drizzle";
  if (has(IN_A_FOLDER.pattern)) return has(/^[^/]*\/snapshot\.json$/) ? "drizzle1" : "prisma";
  if (has(CONVENTIONS.flyway.pattern)) return "flyway";
  if (has(CONVENTIONS.migrate.pattern)) return "migrate";
  if (has(PLAIN.pattern, /^--\s*migrate:up\b/m)) return "dbmate";
  if (has(PLAIN.pattern, /^--\s*\+goose up\b/im)) return "goose";
  // Another tool would not run a file that lacks its own marks.
  const foreign = files.find(({ text }) =>
    /^--\s*(\+migrate up|liquibase formatted|up migration|-+ create above)/im.test(text),
  );
  if (!foreign && has(PLAIN.pattern)) return "plain";
  const stray = foreign ?? files[0];
  if (!stray) return undefined;
  throw new ModelwrightError(
    `${folder} holds ${stray.path}, which is no migration of drizzle-kit, Prisma, Flyway, dbmate, goose or golang-migrate, nor a plain numbered file. Give --out the folder that holds the migrations themselves, or take the SQL from modelwright diff --sql.`,
  );
}

/** One past the latest, and as wide. Where versions are times it is now, unless the latest lies ahead. */
export function nextVersion({ pattern, first }: Convention, files: SourceFile[], now: Date): string {
  const padded = (version: string): string =>
    version.replaceAll("_", ".").replace(/\d+/g, (run) => run.padStart(24, "0"));
  const versions = files.flatMap(({ path }) => pattern.exec(path)?.[1] ?? []);
  const latest = versions.sort((one, other) => (padded(one) < padded(other) ? -1 : 1)).at(-1);
  const stamp = now.toISOString().replace(/\D/g, "").slice(0, 14);
  if (latest === undefined) return first ?? stamp;
  const next = latest.replace(/\d+$/, (run) => String(BigInt(run) + 1n).padStart(run.length, "0"));
  // Prisma's manual names a baseline `0_init`, and times follow it.
  const isTime = pattern === IN_A_FOLDER.pattern && latest === "0";
  const times = [stamp, stamp.slice(0, 12), String(now.getTime()), String(now.getTime()).slice(0, -3)];
  const time = isTime ? stamp : times.find((one) => one.length === latest.length && /^[12]\d+$/.test(latest));
  return time !== undefined && padded(time) > padded(next) ? time : next;
}
