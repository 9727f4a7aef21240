export type Target = Readonly<{ measure: string; value: number; unit: string }> &
  Readonly<{ atLeast: number } | { atMost: number }>;

export type Report = Readonly<{
  /** What the targets were worked out from, and other things worth knowing. */
  figures: readonly (readonly [measure: string, value: string])[];
  targets: readonly Target[];
}>;

/** `scratch` is an empty directory that is removed afterwards. */
export type Suite = (scratch: string) => Promise<Report>;

export function joinReports(reports: readonly Report[]): Report {
  return { figures: reports.flatMap(({ figures }) => figures), targets: reports.flatMap(({ targets }) => targets) };
}

export function isMet(target: Target): boolean {
  return "atLeast" in target ? target.value >= target.atLeast : target.value <= target.atMost;
}

/** As Markdown tables, ready for docs/performance.md. */
export function printReport({ figures, targets }: Report): void {
  printTable([["Figure", "Value"], ...figures]);
  if (targets.length === 0) return;
  printTable([
    ["Measure", "Result", "Target", "Verdict"],
    ...targets.map((target) => [
      target.measure,
      target.value.toFixed(2) + target.unit,
      ("atLeast" in target ? `at least ${target.atLeast}` : `at most ${target.atMost}`) + target.unit,
      isMet(target) ? "met" : "MISSED",
    ]),
  ]);
}

function printTable([header, ...rows]: readonly (readonly string[])[]): void {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  const lines = [header, widths.map((width) => "-".repeat(width)), ...rows].map(
    (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`,
  );
  console.log(`\n${lines.join("\n")}`);
}

/** Says what is going on, apart from the results. */
export function note(text: string): void {
  console.error(`... ${text}`);
}
