/** Those whose folders of migrations can be added to. `migrate` is golang-migrate, and `plain` is numbered files. */
export const TOOLS = ["drizzle", "prisma", "flyway", "dbmate", "goose", "migrate", "plain"] as const;
export type Tool = (typeof TOOLS)[number];
