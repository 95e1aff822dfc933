import { existsSync } from "node:fs";
import type { Command } from "commander";
import { ModelwrightError } from "../design/error";
import { serve } from "../launch/server/serve.js";

export async function studio(
  designFile: string | undefined,
  options: { port?: string; host?: string },
  program: Command,
): Promise<void> {
  // As the default command it gets any word that is no other, a mistyped one too.
  if (designFile !== undefined && /^[a-z-]+$/i.test(designFile) && !existsSync(designFile)) {
    const commands = program.commands.map((command) => command.name()).join(", ");
    throw new ModelwrightError(`"${designFile}" is neither a command nor a design file. The commands are ${commands}.`);
  }
  await serve({ ...options, designFile });
}
