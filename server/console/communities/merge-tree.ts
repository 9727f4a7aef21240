/** The top of a dendrogram, laid out. A cluster's `level` is the number of communities just after it was made. */
export type Merge = Readonly<{
  cluster: number;
  left: number;
  right: number;
  size: number;
  communities: number;
  modularity: number;
}>;

/** `row` counts leaves from the top. A leaf has no children, and may stand for many nodes. */
export type Branch = { cluster: number; size: number; level: number; row: number; children: Branch[]; parent?: Branch };

/** Splits the last merges until there are `leafCount` leaves. Parents come before their children. */
export function topOfTree(merges: readonly Merge[], leafCount: number): Branch[] {
  const madeBy = new Map(merges.map((merge) => [merge.cluster, merge]));
  const branchOf = (cluster: number, parent?: Branch): Branch => {
    const merge = madeBy.get(cluster);
    return {
      cluster,
      size: merge?.size ?? 1,
      level: Math.min(merge?.communities ?? Infinity, leafCount),
      row: 0,
      children: [],
      parent,
    };
  };
  const branches: Branch[] = [];
  let rows = 0;
  for (const open = [branchOf(merges.at(-1)!.cluster)]; open.length > 0;) {
    const branch = open.pop()!;
    branches.push(branch);
    const merge = madeBy.get(branch.cluster);
    if (merge === undefined || branch.level === leafCount) branch.row = rows++;
    else
      branch.children = [merge.left, merge.right]
        .map((child) => branchOf(child, branch))
        .sort((a, b) => a.size - b.size);
    open.push(...branch.children);
  }
  for (const branch of branches.toReversed())
    if (branch.children.length > 0) branch.row = (branch.children[0].row + branch.children[1].row) / 2;
  return branches;
}

/** For each branch within a community of the cut, that community's rank by size. */
export function ranksAt(branches: readonly Branch[], communities: number): Map<Branch, number> {
  const roots = branches.filter(
    ({ level, parent }) => level >= communities && (parent === undefined || parent.level < communities),
  );
  const ranks = new Map(roots.sort((a, b) => b.size - a.size).map((root, rank) => [root, rank]));
  for (const branch of branches)
    if (branch.parent && ranks.has(branch.parent)) ranks.set(branch, ranks.get(branch.parent)!);
  return ranks;
}
