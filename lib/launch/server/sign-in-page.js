export const LONGEST_NAME = 60;

/**
 * Complete in itself, so that not even a script or a style sheet is served before the sign-in.
 * @param {string} [problem] One of our own sentences, never a visitor's text.
 * @param {string} [name] What the visitor gave at the last try.
 * @returns {string}
 */
export function signInPage(problem, name = "") {
  const escaped = name.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in · Modelwright</title>
<style>
  :root { color-scheme: light dark; font: 14px/1.5 system-ui, sans-serif; }
  body { display: grid; place-items: center; min-height: 90vh; margin: 0; }
  form { display: grid; gap: 8px; width: 280px; }
  h1 { margin: 0 0 8px; font-size: 20px; }
  input, button { padding: 8px 10px; border: 1px solid GrayText; border-radius: 6px; font: inherit; }
  button { margin-top: 4px; border: 0; background: #4a47d6; color: white; font-weight: 600; cursor: pointer; }
  small { margin-bottom: 4px; color: light-dark(#5b6476, #9ea7b8); font-size: 12px; }
  p { margin: 0; color: light-dark(#b42318, #ff9c94); }
</style>
<main>
  <form method="post">
    <h1>Modelwright</h1>
    <label for="name">Your name</label>
    <input id="name" name="name" value="${escaped}" maxlength="${LONGEST_NAME}" autocomplete="username" aria-describedby="why"${problem ? "" : " autofocus"}>
    <small id="why">It goes beside your upgrades and versions. You can leave it empty.</small>
    <label for="password">Password</label>
    <input id="password" name="password" type="password" autocomplete="current-password" required${problem ? " autofocus" : ""}>
    ${problem ? `<p role="alert">${problem}</p>` : ""}
    <button>Sign in</button>
  </form>
</main>
</html>`;
}
