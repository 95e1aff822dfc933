// The npm scripts start here. In a fresh clone nothing is installed yet, so this folder is plain JavaScript,
// and imports a package only after `ensurePackages`.
import { parseArgs } from "node:util";
import { LaunchError, runScript } from "./error.js";
import { ensureBrowser } from "./scripts/browser.js";
import { build, ensureBuild } from "./scripts/build.js";
import { ensurePackages } from "./scripts/packages.js";
import { ensureServer } from "./scripts/postgresql.js";
import { npm, tool } from "./scripts/run.js";
import { serve } from "./server/serve.js";
import { settingsOf } from "./server/settings.js";

const [script, ...words] = process.argv.slice(2);

await runScript(async () => {
  switch (script) {
    case "start":
    case "dev":
      return start(script === "dev");
    case "build":
      ensurePackages();
      return build();
    // npm runs this when it packs the package, or installs it from git.
    case "prepare":
      return ensureBuild();
    case "test":
      await prepareTests();
      tool("vitest", "run", "--exclude", "**/*.wide.test.*");
      return tool("playwright", "test", "--grep-invert", "\\.wide\\.spec\\.");
    case "test:wide":
      await prepareTests();
      process.env.MODELWRIGHT_TEST_VERSIONS ??= "others";
      tool(
        "vitest",
        "run",
        ".wide.test.",
        "engines/postgres/cases.test.",
        "engines/postgres/effects.test.",
        "engines/postgres/random.test.",
      );
      return tool("playwright", "test", "--pass-with-no-tests", "\\.wide\\.spec\\.");
    case "test:browser":
      await prepareTests();
      return tool("playwright", "test", ...words);
    default:
      throw new LaunchError(
        `There is no script "${script}". Use start, dev, build, prepare, test, test:wide or test:browser.`,
      );
  }
});

/** @returns {Promise<void>} */
async function prepareTests() {
  ensureServer();
  ensurePackages();
  await ensureBrowser();
  ensureBuild();
}

/**
 * @param {boolean} dev
 * @returns {Promise<void>}
 */
async function start(dev) {
  const { values, positionals } = parseArgs({
    args: words,
    options: { port: { type: "string", short: "p" }, host: { type: "string" } },
    allowPositionals: true,
  });
  const options = { ...values, designFile: positionals[0], dev };
  // A mistake in the options is told now, and not after a build.
  settingsOf(options);
  ensurePackages();
  // The app runs each import in a process of its own, from dist/.
  if (dev) npm("run", "--silent", "build:cli");
  else ensureBuild();
  await serve(options);
}
