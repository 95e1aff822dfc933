import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type APIRequestContext, expect } from "@playwright/test";
import { packageFolder } from "../../lib/launch/folders.js";

/** Calls a server action over HTTP, as the page does, and gives its value. It must succeed. */
export async function callAction(request: APIRequestContext, name: string, input: unknown, origin = "") {
  const manifest = join(packageFolder(), ".next", "server", "server-reference-manifest.json");
  const actions = JSON.parse(readFileSync(manifest, "utf8")).node;
  const action = Object.keys(actions).find((id) => actions[id].exportedName === name);
  const response = await request.post(`${origin}/designs/new`, {
    headers: { "Next-Action": action, "Content-Type": "text/plain" },
    data: JSON.stringify([input]),
  });
  const answer = await response.text();
  expect(answer).toContain('{"ok":true');
  return JSON.parse(/\{"ok":true.*/.exec(answer)[0]).value;
}
