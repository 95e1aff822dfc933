import { codeTokensIn } from "../../../sql/dialect-tokens";
import { isSymbol } from "../../../sql/tokens";

/** A statement with its semicolon. The client would cut a routine at each one inside it, so that gets a delimiter of its own. */
export function forClient(sql: string): string {
  if (!sql.includes(";") || !codeTokensIn("mysql", sql).some((token) => isSymbol(token, ";")))
    return `${sql}${/(--\s|#)[^\n']*$/.test(sql) ? "\n" : ""};`;
  let delimiter = ";;";
  for (let count = 1; `${sql}\n`.includes(delimiter); count += 1) delimiter = `;;${count}`;
  return `DELIMITER ${delimiter}\n${sql}\n${delimiter}\nDELIMITER ;`;
}
