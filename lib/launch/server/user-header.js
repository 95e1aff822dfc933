/** How the HTTP server tells the app who is signed in: their name, percent-encoded, which may be empty. */
export const USER_HEADER = "x-modelwright-user";
