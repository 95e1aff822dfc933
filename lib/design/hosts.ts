/** Supabase's API connects as these. Its default privileges give them all that is new in `public`, and scripts count on that. */
export const HOST_ROLES = ["anon", "authenticated", "service_role"];

/** The roles behind which stands anybody at all, or anybody who has signed up. */
export const OPEN_ROLES = ["public", "anon", "anonymous", "authenticated"];

/** The schemas that Supabase, Neon and RDS keep in a customer's database. */
export const HOST_SCHEMAS =
  `auth storage realtime _realtime extensions graphql graphql_public vault pgsodium pgsodium_masks
  pgbouncer net cron supabase_functions supabase_migrations neon neon_auth aws_commons aws_s3 aws_lambda rds_tools`.split(
    /\s+/,
  );
