// Places the items on show. Each is as wide as its widest label and subtrees never interlock within a
// row, so no two labels can overlap, at any zoom.
import { LONGEST_NAME, counted, grouped, shortened } from "../shared/dom.js";
import { clamp, lastBefore } from "../shared/numbers.js";
import { ITEM } from "../run/tree.js";

export const NODE_RADIUS = 9;
export const LINE_HEIGHT = 13;
export const LABEL_SIZE = 11.5;
export const CAPTION_SIZE = 10;
export const NUMBER_SIZE = 10;
export const NUMBER_GAP = NODE_RADIUS + 5.5; // from a node's centre to its number, on its left
const SIBLING_GAP = 7;
const MOST_CHILDREN = 25; // of more, a window around the current one is shown

function newMark(view, item) {
  const { tree, count, lastStep, surface } = view;
  const mark = { key: item, item, level: tree.level[item], children: [], lines: [], pill: "", caption: "" };
  mark.isCollapsed = tree.isFold(item) || (item + 1 < Math.min(tree.end[item], count) && !view.isOpen(item));
  const outcome = tree.outcome(item, lastStep);
  if (tree.isNode(item)) mark.lines = tree.decisions(item, lastStep);
  else mark.pill = shortened(tree.title(item, lastStep), LONGEST_NAME);
  if (mark.isCollapsed) {
    const nodes = tree.nodesUnder(item, count);
    mark.caption = nodes ? counted(nodes, "node") : "no nodes";
  } else if (tree.isNode(item) && outcome && outcome.kind !== "branch") {
    mark.caption = outcome.kind === "cut" ? outcome.rule.name : outcome.kind;
  }
  mark.pillWidth = mark.pill ? Math.max(surface.measure(mark.pill, LABEL_SIZE, 600) + 12, 20) : 0;
  const widths = mark.lines.map((line) => surface.measure(line, LABEL_SIZE, 600));
  mark.width = Math.max(
    2.6 * NODE_RADIUS,
    mark.pillWidth,
    surface.measure(mark.caption, CAPTION_SIZE) + 4,
    ...widths,
  );
  if (tree.isNode(item)) {
    mark.number = grouped(tree.number(item));
    mark.numberReach = NUMBER_GAP + surface.measure(mark.number, NUMBER_SIZE);
  }
  return mark;
}

/** Stands for the siblings outside the window. It leads to the nearest of them. */
function restMark(view, item, others) {
  const pill = `${others.toLocaleString("en")} more`;
  const width = view.surface.measure(pill, LABEL_SIZE, 600) + 12;
  const level = view.tree.level[item];
  return {
    key: item,
    item,
    level,
    children: [],
    lines: [],
    pill,
    pillWidth: width,
    width,
    caption: "",
    isRest: true,
  };
}

function grow(view, item) {
  const mark = newMark(view, item);
  if (mark.isCollapsed) return mark;
  const children = view.tree.children(item, view.count);
  const nearest = lastBefore(children, view.current);
  const first = clamp(nearest - (MOST_CHILDREN >> 1), 0, Math.max(children.length - MOST_CHILDREN, 0));
  const stop = first + MOST_CHILDREN;
  mark.children = children.slice(first, stop).map((child) => grow(view, child));
  if (first > 0) mark.children.unshift(restMark(view, children[first - 1], first));
  if (stop < children.length) mark.children.push(restMark(view, children[stop], children.length - stop));
  return mark;
}

/** Sets each child's offset from its parent, and returns how far each row reaches left and right. */
function packSubtrees(mark) {
  const [left, right] = [[], []];
  for (const child of mark.children) {
    const reach = packSubtrees(child);
    const shared = Math.min(right.length, reach.left.length);
    child.offset = shared ? -Infinity : 0;
    for (let row = 0; row < shared; row++) {
      child.offset = Math.max(child.offset, right[row] - reach.left[row] + SIBLING_GAP);
    }
    reach.right.forEach((edge, row) => {
      left[row] ??= reach.left[row] + child.offset;
      right[row] = edge + child.offset;
    });
  }
  const middle = (mark.children.at(-1)?.offset ?? 0) / 2;
  for (const child of mark.children) child.offset -= middle;
  const centred = (edges) => edges.map((edge) => edge - middle);
  return {
    left: [-Math.max(mark.width / 2, mark.numberReach ?? 0), ...centred(left)],
    right: [mark.width / 2, ...centred(right)],
  };
}

/** The marks, parents first, and the box that holds them. */
export function layOutTree(view) {
  const root = grow(view, 0);
  const reach = packSubtrees(root);
  const marks = [Object.assign(root, { x: 0, parent: null })];
  const [lines, captions] = [[], []];
  for (const mark of marks) {
    lines[mark.level] = Math.max(lines[mark.level] ?? 0, mark.lines.length);
    captions[mark.level] ||= Boolean(mark.caption) || view.tree.type[mark.item] === ITEM.anchor;
    for (const child of mark.children)
      marks.push(Object.assign(child, { x: mark.x + child.offset, parent: mark }));
  }
  const rows = [0];
  for (let level = 1; level < lines.length; level++) {
    rows[level] =
      rows[level - 1] + (level < 3 ? 31 : 34) + (captions[level - 1] ? 9 : 0) + lines[level] * LINE_HEIGHT;
  }
  for (const mark of marks) mark.y = rows[mark.level];
  const box = {
    left: Math.min(...reach.left),
    right: Math.max(...reach.right),
    top: -14,
    bottom: rows.at(-1) + 26,
  };
  return { marks, box };
}
