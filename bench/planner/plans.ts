/** Shapes of query on which a planner can go badly wrong. ONLY=regex chooses cases by name. */
import { joinReports, type Report } from "../harness/report.ts";
import { measureGrowth } from "./growth.ts";
import { comparePairs } from "./pairs.ts";
import { measurePlanning } from "./planning-time.ts";

export async function plansSuite(): Promise<Report> {
  return joinReports([await comparePairs(), await measureGrowth(), await measurePlanning()]);
}
