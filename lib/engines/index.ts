import type { Design } from "../design/design";
import { DIALECTS, type Dialect, dialectOf } from "../design/dialect";
import { ModelwrightError } from "../design/error";
import { type Address, dialectOfUrl, URL_FORMS } from "../upgrade/address";
import type { Engine } from "../upgrade/engine";
import type { Inspection, Reader } from "../upgrade/reader";
import { mysqlDestination } from "./mysql/connect/destination";
import type { ConnectOptions } from "./postgres/connect";
import { parseAddress } from "./postgres/connect/destination";
import { pathOf } from "./sqlite/connect/path";

/** What the folder of SQLite or MySQL gives. */
interface EngineModule {
  engine(url: string, options: ConnectOptions): Engine;
  reader(url: string, options: ConnectOptions): Reader;
  /** Reads a dump, or migrations in their order, with no server at hand. */
  readScripts(scripts: { path: string; text: string }[]): Inspection | Promise<Inspection>;
}

/** Each is loaded only when it is used, and its driver with it. */
const MODULES: Record<"sqlite" | "mysql", () => Promise<EngineModule>> = {
  sqlite: () => import("./sqlite"),
  mysql: () => import("./mysql"),
};

/** Where a database's URL leads. A bad one is refused. */
export function addressOf(url: string): Address {
  switch (dialectOfUrl(url)) {
    case "postgres":
      return parseAddress(url);
    case "sqlite":
      return { dialect: "sqlite", host: "", port: 0, user: "", database: pathOf(url) };
    case "mysql":
      return mysqlDestination(url).address;
    case undefined:
      throw new ModelwrightError(`That is not a database's URL. It should look like ${URL_FORMS}.`);
  }
}

/** The engine for a database's URL. A bad URL is refused at once; the database is first reached when it is used. */
export function openEngine(url: string, options: ConnectOptions = {}): Engine {
  const dialect = dialectOf(addressOf(url));
  let loading: Promise<Engine> | undefined;
  const load = (design?: Design): Promise<Engine> => {
    if (design) requireDialect(design, dialect);
    loading ??= loadEngine(dialect, url, options);
    return loading;
  };
  return {
    dialect,
    planUpgrade: async (design, ...rest) => (await load(design)).planUpgrade(design, ...rest),
    applyUpgrade: async (design, ...rest) => (await load(design)).applyUpgrade(design, ...rest),
    upgradeScript: async (design, ...rest) => (await load(design)).upgradeScript(design, ...rest),
    withoutStep: async (design, ...rest) => (await load(design)).withoutStep(design, ...rest),
    planRevert: async (...given) => (await load()).planRevert(...given),
    applyRevert: async (...given) => (await load()).applyRevert(...given),
    readHistory: async () => (await load()).readHistory(),
    readKept: async (...given) => (await load()).readKept(...given),
    downloadKept: async (...given) => (await load()).downloadKept(...given),
    purgeKept: async (...given) => (await load()).purgeKept(...given),
  };
}

async function loadEngine(dialect: Dialect, url: string, options: ConnectOptions): Promise<Engine> {
  if (dialect !== "postgres") return (await MODULES[dialect]()).engine(url, options);
  const [{ connect }, { postgresEngine }] = await Promise.all([
    import("./postgres/connect"),
    import("./postgres/engine"),
  ]);
  return postgresEngine(connect(url, options));
}

function requireDialect(design: Design, dialect: Dialect): void {
  if (dialectOf(design) === dialect) return;
  const [own, other] = [DIALECTS[dialectOf(design)].label, DIALECTS[dialect].label];
  throw new ModelwrightError(
    `${design.name} is a design for ${own}, and this database is ${other}. Use a ${own} database, or convert the design: choose ${other} as its database in the editor, or run modelwright import SOURCE --dialect ${dialect} --out DESIGN.json.`,
  );
}

/** For a SQLite or MySQL database. */
export async function openReader(url: string, options: ConnectOptions = {}): Promise<Reader> {
  return (await MODULES[dialectOfUrl(url) === "sqlite" ? "sqlite" : "mysql"]()).reader(url, options);
}

export async function readScripts(
  dialect: Exclude<Dialect, "postgres">,
  scripts: { path: string; text: string }[],
): Promise<Inspection> {
  return (await MODULES[dialect]()).readScripts(scripts);
}
