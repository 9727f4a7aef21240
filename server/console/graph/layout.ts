import type { Drawing } from "./drawing.ts";
import type { LayoutRequest, LayoutStep } from "./layout-worker.ts";
import { onSpiral, packInRings, type Place } from "./packing.ts";

const SPACING = 12;
/** Against 1 within a community, which keeps communities apart in the picture. */
const PULL_BETWEEN_COMMUNITIES = 0.2;
const WORKER = "/console/layout-worker.js";

type Policies = Readonly<{
  createPolicy(name: string, rules: { createScriptURL(): string }): { createScriptURL(url: string): string };
}>;

/** The page may turn no text into markup or code. This is the one exception, and it knows one address. */
const policy = (globalThis as { trustedTypes?: Policies }).trustedTypes?.createPolicy("layout", {
  createScriptURL: () => WORKER,
});

/** A first place for each circle: where it was, else beside a neighbour that has one, else in its group's disc. */
export function firstPlaces({ circles, lines }: Drawing, former: ReadonlyMap<number, Place>): Place[] {
  if (former.size > 0) {
    const anchors = new Map(
      lines.flatMap(({ source, target }) => (former.has(source) ? [[target, source]] : [[source, target]])),
    );
    let added = 0;
    return circles.map(({ id }) => former.get(id) ?? onSpiral(former.get(anchors.get(id)!)!, added++, SPACING / 2));
  }
  const sizes = new Map<number, number>();
  for (const { rank } of circles) sizes.set(rank, (sizes.get(rank) ?? 0) + 1);
  const largestFirst = [...sizes].sort((a, b) => b[1] - a[1]);
  const centres = packInRings(largestFirst.map(([, size]) => SPACING * Math.sqrt(size)));
  const discs = new Map(largestFirst.map(([rank], i) => [rank, { centre: centres[i], filled: 0 }]));
  return circles.map(({ rank }) => onSpiral(discs.get(rank)!.centre, discs.get(rank)!.filled++, SPACING));
}

/** Gives the function that stops it. */
export function startLayout(
  { circles, lines, groupedBy }: Drawing,
  places: readonly Place[],
  onStep: (step: LayoutStep) => void,
): () => void {
  const indexOf = new Map(circles.map(({ id }, index) => [id, index]));
  const edges = lines.flatMap(({ source, target }) => {
    const [from, to] = [indexOf.get(source)!, indexOf.get(target)!];
    return [
      from,
      to,
      groupedBy === "community" && circles[from].rank !== circles[to].rank ? PULL_BETWEEN_COMMUNITIES : 1,
    ];
  });
  const worker = new Worker(policy?.createScriptURL(WORKER) ?? WORKER, { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<LayoutStep>) => {
    if (data.isFinal) worker.terminate();
    onStep(data);
  };
  worker.postMessage({
    positions: Float32Array.from(places.flatMap(({ x, y }) => [x, y])),
    edges: Float32Array.from(edges),
  } satisfies LayoutRequest);
  return () => worker.terminate();
}
