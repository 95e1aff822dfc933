import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageFolder } from "../launch/folders.js";

/** The first example in this language on a page of the manual, or the first after `heading`. */
export function exampleIn(page: string, language: string, heading = ""): string {
  const text = readFileSync(join(packageFolder(), "docs", page), "utf8");
  const [, example] = text.slice(text.indexOf(`# ${heading}`)).split(`\`\`\`${language}\n`);
  if (example === undefined) throw new Error(`${page} has no ${language} example under "${heading}".`);
  return example.split("```")[0];
}
