import { headers } from "next/headers";
import { USER_HEADER } from "@/lib/launch/server/user-header";

/** Who sent this request. Undefined where the app has no sign-in. */
export async function signedInUser(): Promise<{ name?: string } | undefined> {
  const name = (await headers()).get(USER_HEADER);
  return name === null ? undefined : { name: decodeURIComponent(name) || undefined };
}

/** The name given at the sign-in, for the journal and the versions. */
export async function userName(): Promise<string | undefined> {
  return (await signedInUser())?.name;
}
