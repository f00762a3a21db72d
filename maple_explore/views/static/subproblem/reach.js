// The rules that follow paths: the vertices that they reach, and what that shows.
import { counted } from "../shared/dom.js";
import { within } from "../run/replay.js";

/** How many of these vertices are left once all with fewer than `least` neighbours among them are peeled. */
function coreSize(vertices, least, neighboursOf) {
  const left = new Set(vertices);
  const isLow = (vertex) => neighboursOf(vertex).filter((other) => left.has(other)).length < least;
  for (let low; (low = [...left].filter(isLow)).length; ) for (const vertex of low) left.delete(vertex);
  return left.size;
}

/** The vertices to ring and a line about them, or null for any other rule. */
export function reachOf(frame) {
  const { run, event, anchor } = frame;
  const around = (vertex) => frame.neighbours(vertex).filter((other) => frame.isLive(other));
  if (event.rule?.name === "component") {
    const vertices = within(anchor.ends, Infinity, around);
    const text = `Ringed: the ${counted(vertices.size, "vertex")} that paths from the anchor reach.`;
    return { vertices, text };
  }
  if (event.rule?.name !== "local-core" || run.n > run.largestMatrix) return null;
  const vertices = within([event.vertex], event.value, around);
  const left = coreSize(vertices, event.limit, (vertex) => frame.neighbours(vertex));
  const ball = `${counted(vertices.size, "vertex")} within ${counted(event.value, "step")}`;
  return { vertices, text: `Ringed: the ${ball}. Peeling to degree ${event.limit} leaves ${left}.` };
}
