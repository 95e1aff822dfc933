import { createHash, createHmac, scryptSync, timingSafeEqual } from "node:crypto";
import { refuse } from "./guard.js";
import { LONGEST_NAME, signInPage } from "./sign-in-page.js";

/** @import { IncomingMessage, ServerResponse } from "node:http" */

const COOKIE = "modelwright_session";
const SESSION_SECONDS = 7 * 24 * 60 * 60;
const GUESSES = 5;
const GUESS_WINDOW_MS = 60_000;
const LONGEST_FORM = 4096;

/** Stands before every page, route and server action. */
export class SignIn {
  #password;
  #key;
  /** @type {{ address: string | undefined, at: number }[]} */
  #guesses = [];

  /** @param {string} password */
  constructor(password) {
    this.#password = password;
    // Made from the password alone, so that instances accept each other's cookies and a new password ends every session.
    this.#key = scryptSync(password, "modelwright session", 32);
  }

  /**
   * @param {IncomingMessage} request
   * @returns {string | undefined} The name that was given at the sign-in, which may be empty. Undefined when signed out.
   */
  userOf(request) {
    const [, expiry = "", signature = "", name = ""] =
      new RegExp(`(?:^|; )${COOKIE}=(\\d+)\\.(\\w+)(?:\\.([\\w-]*))?`).exec(request.headers.cookie ?? "") ?? [];
    const isValid = Number(expiry) > Date.now() && isSame(signature, this.#sign(expiry, name));
    return isValid ? Buffer.from(name, "base64url").toString() : undefined;
  }

  /**
   * Has the browser forget its session.
   * @param {ServerResponse} response
   * @returns {void}
   */
  signOut(response) {
    response.writeHead(204, { "Set-Cookie": `${COOKIE}=; Path=/; Max-Age=0; HttpOnly; SameSite=Lax` }).end();
  }

  /**
   * Answers a request that is not signed in. The form posts to the address that was asked for, and leads back to it.
   * @param {IncomingMessage} request
   * @param {ServerResponse} response
   * @returns {Promise<void>}
   */
  async answer(request, response) {
    if (request.method === "GET" && request.headers.accept?.includes("text/html")) return showForm(response, 401);
    if (
      request.method !== "POST" ||
      !request.headers["content-type"]?.startsWith("application/x-www-form-urlencoded")
    ) {
      return refuse(response, 401, "You are signed out. Reload the page to sign in.");
    }
    // Counted before the form is read, or many slow requests at once would all pass.
    const guess = { address: request.socket.remoteAddress, at: Date.now() };
    this.#guesses = this.#guesses.filter(({ at }) => at > guess.at - GUESS_WINDOW_MS);
    if (this.#guesses.filter(({ address }) => address === guess.address).length >= GUESSES) {
      response.setHeader("Retry-After", GUESS_WINDOW_MS / 1000);
      return showForm(response, 429, "Too many wrong passwords. Try again in a minute.");
    }
    this.#guesses.push(guess);
    const { name, password } = await formIn(request);
    if (!isSame(password, this.#password)) return showForm(response, 401, "That is not the password.", name);
    this.#guesses = this.#guesses.filter((other) => other !== guess);

    const expiry = String(Date.now() + SESSION_SECONDS * 1000);
    const encoded = Buffer.from(name).toString("base64url");
    const secure = request.headers.origin?.startsWith("https:") ? "; Secure" : "";
    response.writeHead(303, {
      "Set-Cookie": `${COOKIE}=${expiry}.${this.#sign(expiry, encoded)}.${encoded}; Path=/; Max-Age=${SESSION_SECONDS}; HttpOnly; SameSite=Lax${secure}`,
      Location: /^\/\w/.test(request.url ?? "") ? request.url : "/",
    });
    response.end();
  }

  /**
   * @param {string} expiry
   * @param {string} name
   * @returns {string}
   */
  #sign(expiry, name) {
    return createHmac("sha256", this.#key)
      .update(name ? `${expiry}.${name}` : expiry)
      .digest("hex");
  }
}

/**
 * @param {IncomingMessage} request
 * @returns {Promise<{ name: string, password: string }>}
 */
async function formIn(request) {
  let form = "";
  for await (const chunk of request) form = (form + chunk).slice(0, LONGEST_FORM);
  const fields = new URLSearchParams(form);
  const letters = [...(fields.get("name") ?? "").replace(/[\p{Cc}\s]+/gu, " ").trim()];
  return { name: letters.slice(0, LONGEST_NAME).join(""), password: fields.get("password") ?? "" };
}

/**
 * Takes the same time wherever the two differ.
 * @param {string} one
 * @param {string} other
 * @returns {boolean}
 */
function isSame(one, other) {
  return timingSafeEqual(createHash("sha256").update(one).digest(), createHash("sha256").update(other).digest());
}

/**
 * @param {ServerResponse} response
 * @param {number} status
 * @param {string} [problem]
 * @param {string} [name]
 * @returns {void}
 */
function showForm(response, status, problem, name) {
  response.writeHead(status, { "Content-Type": "text/html; charset=utf-8", "Cache-Control": "no-store" });
  response.end(signInPage(problem, name));
}
