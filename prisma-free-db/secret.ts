import { createCipheriv, createDecipheriv, randomBytes, scryptSync } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { ModelwrightError } from "../lib/design/error";

const CIPHER = "aes-256-gcm";
const TAG = { authTagLength: 16 };

/** From `phrase` where there is one, else from `file`, which is made on first use. Neither is in the store. */
export function loadKey(file: string, phrase?: string): Buffer {
  if (!phrase && !existsSync(file))
    writeFileSync(file, randomBytes(32).toString("base64url"), { mode: 0o600, flush: true });
  const secret = phrase || readFileSync(file, "utf8").trim();
  if (!secret) throw new ModelwrightError(`The key in ${file} is empty. Restore it, or delete it to get a new one.`);
  return scryptSync(secret, "modelwright connections", 32);
}

/** `owner` is bound in, so that a sealed text cannot be moved to another row. */
export function seal(key: Buffer, owner: string, text: string): string {
  const start = randomBytes(12);
  const cipher = createCipheriv(CIPHER, key, start, TAG).setAAD(Buffer.from(owner));
  const body = Buffer.concat([cipher.update(text, "utf8"), cipher.final()]);
  return [CIPHER, ...[start, body, cipher.getAuthTag()].map((part) => part.toString("base64url"))].join(".");
}

/** Undefined where the key is another, or the text was changed. */
export function unseal(key: Buffer, owner: string, sealed: string): string | undefined {
  const part = (place: number): Buffer => Buffer.from(sealed.split(".")[place] ?? "", "base64url");
  try {
    const decipher = createDecipheriv(CIPHER, key, part(1), TAG).setAAD(Buffer.from(owner)).setAuthTag(part(3));
    return Buffer.concat([decipher.update(part(2)), decipher.final()]).toString("utf8");
  } catch {
    return undefined;
  }
}
