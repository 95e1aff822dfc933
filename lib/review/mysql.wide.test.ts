import { describe } from "vitest";
import { testTrips } from "../testing/dialect-trips";
import { mysqlDatabase } from "../testing/mysql/database";
import { FLAVOURS } from "../testing/mysql/server";

describe.each(FLAVOURS)("on %s", (flavour) => testTrips("mysql", () => mysqlDatabase(flavour)));
