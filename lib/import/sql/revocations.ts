import { cutName } from "../../design/naming";
import { withoutGrants } from "../../schema/access";
import { mapAccess } from "../../schema/map-access";
import type { Access, Schema } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { outerTokens } from "../../sql/brackets";
import { quoteName } from "../../sql/quote";
import { codeTokens, isWord } from "../../sql/tokens";
import type { Parsed } from "./statements";

/**
 * In the scratch database a REVOKE often finds nothing to take, where a real one has default privileges. So each is also
 * run as a GRANT to a marker role, which the server then carries through renames and drops like any other.
 */
export class Revocations {
  /** By the name of its marker. Null stands for PUBLIC. */
  private readonly roles = new Map<string | null, string | null>();

  /** The statement that records this one, if it is a REVOKE. */
  markingOf({ node, sql }: Parsed): string | undefined {
    const isForDefaults = "AlterDefaultPrivilegesStmt" in node;
    const action = isForDefaults
      ? node.AlterDefaultPrivilegesStmt.action
      : "GrantStmt" in node
        ? node.GrantStmt
        : undefined;
    const isOnColumns = action?.privileges?.some((one) => "AccessPriv" in one && one.AccessPriv.cols);
    if (!action || action.is_grant || action.grant_option || isOnColumns) return undefined;
    const markers = (action.grantees ?? []).flatMap((grantee) => {
      const { roletype, rolename = null } = "RoleSpec" in grantee ? grantee.RoleSpec : {};
      // What PUBLIC gets by default shows in any database.
      if (rolename === null && (roletype !== "ROLESPEC_PUBLIC" || isForDefaults)) return [];
      const marker = cutName(`~${rolename ?? ""}`);
      this.roles.set(marker, rolename);
      return quoteName(marker);
    });
    const tokens = outerTokens(codeTokens(sql));
    const [verb, from] = [
      tokens.find((token) => isWord(token, "revoke")),
      tokens.findLast((token) => isWord(token, "from")),
    ];
    if (markers.length === 0 || !verb || !from) return undefined;
    return `${sql.slice(0, verb.start)}GRANT${sql.slice(verb.end, from.start)}TO ${markers.join(", ")}`;
  }

  /** The schema with what the markers hold as revoked, unless it was granted again. */
  readIn(schema: Schema): Schema {
    if (this.roles.size === 0) return schema;
    const read = <Given extends Access>({
      granted: all = [],
      revoked = [],
      ...rest
    }: Given): Omit<Given, "granted" | "revoked"> & Access => {
      const granted = all.filter(({ role }) => !this.roles.has(role));
      const marked = withoutGrants(all, granted).map((grant) => ({
        ...grant,
        role: this.roles.get(grant.role) ?? null,
      }));
      return {
        ...rest,
        ...sparse({ granted, revoked: [...revoked, ...withoutGrants(marked, [...granted, ...revoked])] }),
      };
    };
    return {
      ...mapAccess(schema, (access, { on }) => {
        const { revoked, ...rest } = read(access);
        // The catalog itself shows whether the owner and PUBLIC have got back what is theirs from the start.
        const isInnate = (role: string | null): boolean =>
          role === access.owner || (role === null && (on === "functions" || on === "types"));
        return {
          ...rest,
          ...sparse({ revoked: revoked?.filter((grant) => !isInnate(grant.role) || access.revoked?.includes(grant)) }),
        };
      }),
      defaultPrivileges: schema.defaultPrivileges?.map(read),
    };
  }
}
