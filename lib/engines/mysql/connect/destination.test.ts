import { expect, test } from "vitest";
import { mysqlDestination } from "./destination";

test("a URL gives an address without its password", () => {
  const { address, password } = mysqlDestination("mysql2://app:p@ss%2F@[::1]:3307/my%20shop?pool=5");
  expect([address, password]).toEqual([
    { dialect: "mysql", host: "::1", port: 3307, database: "my shop", user: "app" },
    "p@ss/",
  ]);
});

test.each([
  ["", "preferred"],
  ["ssl-mode=REQUIRED", "required"],
  ["ssl-ca=ca.pem", "verify_ca"],
  ["sslaccept=strict", "verify_identity"],
  ['ssl={"rejectUnauthorized":true}', "verify_identity"],
  ["ssl=false", "disabled"],
])("?%s asks for TLS as %s", (query, mode) => {
  expect(mysqlDestination(`mysql://db.example/shop?${query}`).tls.mode).toBe(mode);
});

test.each([
  ["mysql://u:hidden@db.example", /names no database/],
  ["mysql://u:hidden@db.example:70000/shop", /malformed/],
  ["mysql://u:hidden%@db.example/shop", /malformed/],
  ["mysql://u:hidden@db.example/shop?ssl-mod=REQUIRED", /"ssl-mod", which Modelwright does not know/],
  ["mysql://u:hidden@db.example/shop?ssl-mode=VERIFY_CA", /ssl-ca=FILE/],
])("%s is refused", (url, message) => {
  expect(() => mysqlDestination(url)).toThrow(message);
  expect(() => mysqlDestination(url)).not.toThrow(/hidden/);
});
