import { existsSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ModelwrightError } from "../../../design/error";
import type { Address } from "../../../upgrade/address";

const IS_WINDOWS = process.platform === "win32";

/** Where libpq looks for one of the user's files. On Windows they are all in one folder, under other names. */
function userFile(path: string, nameOnWindows: string): string {
  return IS_WINDOWS
    ? join(/* turbopackIgnore: true */ process.env.APPDATA ?? "", "postgresql", nameOnWindows)
    : join(/* turbopackIgnore: true */ homedir(), path);
}

/** One of the TLS files that libpq uses unasked, such as `root.crt`, if the user has it. */
export function usualTlsFile(name: string): string | undefined {
  const file = userFile(join(".postgresql", name), name);
  return existsSync(/* turbopackIgnore: true */ file) ? file : undefined;
}

/** The parameters of a section of the user's service file, or else of the system's. */
export function readService(service: string): [name: string, value: string][] {
  const { PGSERVICEFILE, PGSYSCONFDIR } = process.env;
  const files = [
    PGSERVICEFILE || userFile(".pg_service.conf", ".pg_service.conf"),
    join(/* turbopackIgnore: true */ PGSYSCONFDIR || "/etc/postgresql-common", "pg_service.conf"),
  ];
  for (const file of files) {
    const lines = existsSync(/* turbopackIgnore: true */ file)
      ? readFileSync(/* turbopackIgnore: true */ file, "utf8").split("\n")
      : [];
    const start = lines.findIndex((line) => line.trim().startsWith(`[${service}]`));
    if (start < 0) continue;
    const parameters: [string, string][] = [];
    for (const [offset, line] of lines.slice(start + 1).entries()) {
      if (/^\s*\[/.test(line)) break;
      const [, name, value = ""] = /^(\w+)=(.*)$/.exec(line.trim()) ?? [];
      if (name) parameters.push([name, value]);
      else if (!/^\s*(#|$)/.test(line))
        throw new ModelwrightError(`Line ${start + offset + 2} of ${file} is not of the form name=value.`);
    }
    return parameters;
  }
  throw new ModelwrightError(`The service "${service}" is defined in neither ${files.join(" nor ")}.`);
}

/** The first match in the password file. As in libpq, a file that others can read is not used. */
export function passwordFromFile(
  { host, port, database, user }: Address,
  file = userFile(".pgpass", "pgpass.conf"),
): string | undefined {
  const facts = statSync(/* turbopackIgnore: true */ file, { throwIfNoEntry: false });
  if (!facts?.isFile()) return undefined;
  if (!IS_WINDOWS && (facts.mode & 0o077) !== 0)
    throw new ModelwrightError(`Others can read the password file ${file}, so it is not used. Run chmod 600 on it.`);
  const wanted = [host.startsWith("/") ? [host, "localhost"] : [host], [String(port)], [database], [user]];
  const unescaped = (field = ""): string => field.replace(/\\(.)/g, "$1");
  for (const line of readFileSync(/* turbopackIgnore: true */ file, "utf8").split(/\r?\n/)) {
    const fields = Array.from(`${line}:`.matchAll(/((?:\\.|[^:\\])*):/g), ([, field]) => field);
    const isMatch = wanted.every((forms, place) => fields[place] === "*" || forms.includes(unescaped(fields[place])));
    if (isMatch && fields.length > wanted.length) return unescaped(fields[wanted.length]);
  }
  return undefined;
}
