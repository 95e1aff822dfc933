import { Command, Option } from "commander";
import manifest from "../../package.json";
import { TOOLS } from "../review/migrations/tools";
import { EXIT } from "./exit";

// On Node 20, pg finds out whether it runs on Cloudflare by loading all of fetch, unless there is a navigator to ask.
if (!("navigator" in globalThis)) Object.assign(globalThis, { navigator: { userAgent: "Node.js" } });

// Each command loads its own code, so that none pays for the others.
const program = new Command("modelwright")
  .description("Draw models, export Drizzle code, and upgrade PostgreSQL, MySQL or SQLite without writing a migration.")
  .version(manifest.version)
  .showHelpAfterError("Run modelwright --help for the commands and their options.")
  .addHelpText(
    "after",
    `
A database is postgres://…, mysql://… or sqlite:PATH.
A SOURCE is a design file, a database, or a file or folder of model files, SQL, Rails, Drizzle, Prisma or DBML.
A file or folder may be that of a git revision, as in main:design.json.

Examples:
  modelwright
  modelwright import postgres://localhost/shop --out shop.json
  modelwright export shop.json --format drizzle --out src/db
  modelwright plan shop.json --db postgres://localhost/shop
  modelwright upgrade shop.json --rename users=people --yes

Exit codes: 0 done, 1 an error, 2 differences remain, 3 blocked and nothing changed.`,
  );

function repeated(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value: string, earlier: string[] = []) => [...earlier, value]);
}

function dialectOption(): Option {
  const description = "the database that the design is for: SQL is read as its own, and any other design is converted";
  return new Option("--dialect <dialect>", description).choices(["postgres", "mysql", "sqlite"]);
}

function withDatabase(command: Command): Command {
  return command.option("--db <url>", "the database (default: DATABASE_URL, which may be in .env)");
}

function withValues(command: Command): Command {
  return command
    .addOption(repeated("--using <table.column=SQL>", "how to convert a column's values"))
    .addOption(repeated("--fill <table.column=SQL>", "what empty rows get"));
}

function withRenames(command: Command): Command {
  return command.addOption(repeated("--rename <OLD=NEW>", "a table, an enum, table.column=new or enum.label=new"));
}

function withApprovals(command: Command): Command {
  return command
    .option("--allow-destructive", "approve every step that waits")
    .addOption(repeated("--approve <step>", "approve one step that waits, by its id in plan --json"));
}

function withAnswers(command: Command): Command {
  return withValues(withDatabase(command))
    .option("--no-keep", "keep no copy of what is destroyed")
    .option("--subscribers-ready", "the subscribers of the database's publications have the new schema")
    .option("--probe-timeout <seconds>", "the time limit of each question to the rows (default: 10)")
    .option("--lock-timeout <seconds>", "how long each of three tries waits for a lock (default: 3)");
}

function withChoices(command: Command): Command {
  return withRenames(withApprovals(withAnswers(command)))
    .option("--online", "low-lock mode: steps that can be resumed, in place of one transaction")
    .option("--expand", "only what old and new code can both run with; a plain upgrade after the deploy finishes")
    .addOption(repeated("--not-rename <OLD=NEW>", "answer no to a question about a rename"))
    .addOption(repeated("--only <model>", "upgrade this model's table, and leave the others alone"));
}

program
  .command("studio", { isDefault: true })
  .description("open the designer")
  .argument("[DESIGN.json | FOLDER]", "a design file, or a folder of model files, to edit in place")
  .option("--port <number>", "the port (default: PORT, else 3000)")
  .option("--host <address>", "the address to listen on (default: loopback)")
  .addHelpText("after", "\nExample:\n  modelwright studio db/design.json --port 4000")
  .action(async (file, options) => (await import("./studio")).studio(file, options, program));

program
  .command("import")
  .description("make a design file from a source, which is only read")
  .argument("<SOURCE>")
  .requiredOption("--out <DESIGN.json>", "the file to write")
  .addOption(dialectOption())
  .option("--merge", "merge into the design that is there, after showing the changes")
  .option("--yes", "merge, or replace a design with its conversion, without asking")
  .option("--schema <NAME...>", "the schemas of a database that the design is to own")
  .option("--except <NAME...>", "leave out the merge's change to this model or Model.member")
  .addHelpText("after", "\nExample:\n  modelwright import db/structure.sql --out shop.json")
  .action(async (source, options) => (await import("./import")).importSource(source, options));

withApprovals(withRenames(withValues(program.command("export").optionsGroup("For --format migration:"))))
  .addOption(new Option("--tool <tool>", "whose convention an empty folder gets (default: plain)").choices(TOOLS))
  .option("--name <words>", "what follows the version in the file's name")
  .optionsGroup("Options:")
  .description("write a design as code, SQL, a diagram, or the next migration")
  .argument("<SOURCE>")
  .addOption(
    new Option("--format <format>")
      .choices(["drizzle", "models", "sql", "dbml", "mermaid", "svg", "migration"])
      .default("drizzle"),
  )
  .requiredOption("--out <path>", "a folder for drizzle, models and migration, else a file")
  .addOption(dialectOption())
  .option("--factories", "for drizzle: also write test factories")
  .option("--zod", "for drizzle: also write Zod schemas")
  .option("--js-extensions", "for drizzle and models: end imports in .js (default: where tsconfig.json says NodeNext)")
  .option("--no-js-extensions", "for drizzle and models: give imports no ending")
  .addHelpText("after", "\nExample:\n  modelwright export shop.json --format mermaid --out shop.mmd")
  .action(async (source, options) =>
    options.format === "migration"
      ? (await import("./migration")).exportMigration(source, options)
      : (await import("./export")).exportSource(source, options),
  );

withChoices(
  program.command("plan").description("show what an upgrade would do, and change nothing").argument("<SOURCE>"),
)
  .addOption(new Option("--json", "print the plan as JSON").conflicts("sql"))
  .option("--sql", "print a script for the database's own client")
  .option("--check", "exit with 2 if the database differs")
  .addHelpText("after", "\nExample:\n  modelwright plan shop.json --db postgres://localhost/shop --check")
  .action(async (source, options) => (await import("./plan")).plan(source, options));

withRenames(withValues(program.command("diff")))
  .description("show the steps from one source to another, with no database")
  .argument("<OLD>")
  .argument("<NEW>")
  .addOption(new Option("--json", "print the steps as JSON").conflicts(["sql", "markdown"]))
  .addOption(new Option("--sql", "print plain SQL, which any driver runs").conflicts("markdown"))
  .addOption(dialectOption())
  .option("--markdown", "print a summary for a pull request")
  .option("--check", "exit with 2 if the two differ")
  // A script may give it the choices that it gives to upgrade. It shows every step with or without this one.
  .addOption(new Option("--allow-destructive").hideHelp())
  .addHelpText("after", "\nExample:\n  modelwright diff main:design.json design.json --markdown")
  .action(async (old, next, options) => (await import("./diff")).diff(old, next, options));

withChoices(program.command("upgrade").description("bring a database to a design").argument("<SOURCE>"))
  .option("--yes", "do not ask first")
  .addHelpText("after", `\nExample:\n  modelwright upgrade shop.json --fill "pets.name='unnamed'" --yes`)
  .action(async (source, options) => (await import("./upgrade")).upgrade(source, options));

withDatabase(program.command("history").description("list a database's upgrades, and the data kept for them"))
  .option("--json", "print the entries as JSON")
  .option("--kept <entry.item>", "print one item of kept data as CSV, by the number that the list gives it")
  .option("--purge <entry>", "delete for good what this entry kept")
  .addHelpText("after", "\nExample:\n  modelwright history --db postgres://localhost/shop")
  .action(async (options) => (await import("./history")).history(options));

withApprovals(
  withAnswers(program.command("revert").description("undo the last upgrade, with the values that it destroyed")),
)
  .option("--undo", "undo the last revert instead")
  .option("--yes", "do not ask first")
  .addHelpText("after", "\nExample:\n  modelwright revert --db postgres://localhost/shop")
  .action(async (options) => (await import("./revert")).revert(options));

program
  .command("init")
  .description("set a git repository up: a design, the merge driver and a CI job")
  .argument("[DESIGN.json]", "the design file (default: the one that is there, else design.json)")
  .option("--from <SOURCE>", "what a new design starts from (default: the schema in this folder)")
  .option("--no-ci", "write no CI job")
  .addHelpText("after", "\nExample:\n  modelwright init db/design.json --from prisma")
  .action(async (design, options) => (await import("./init")).init(design, options));

program
  .command("merge")
  .description("merge two design files into OURS, as git's merge driver; exits with 1 on a true conflict")
  .argument("<BASE>")
  .argument("<OURS>")
  .argument("<THEIRS>")
  .argument("[NAME]", "what to call the file in messages")
  .action(async (base, ours, theirs, name) => (await import("./merge")).merge(base, ours, theirs, name));

// A reader such as `head` may stop early, which is no error.
process.stdout.on("error", () => undefined);

program.parseAsync().catch((error: unknown) => {
  const isForeseen = error instanceof Error && ["ModelwrightError", "LaunchError"].includes(error.name);
  const message = error instanceof Error ? error.message : String(error);
  console.error(isForeseen ? message : `Modelwright failed unexpectedly: ${message}`);
  if (process.env.MODELWRIGHT_DEBUG) console.error(error);
  process.exitCode = EXIT.error;
});
