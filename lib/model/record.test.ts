import { testRecordsOn } from "../testing/export/records";

await testRecordsOn("postgres");
