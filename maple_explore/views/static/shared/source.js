// Where resources come from: the kernel, or the exported page itself. views/packing.py writes them.

const BATCH = 16; // resources
const MOST_BYTES_AHEAD = 200e6;

function readColumn(bytes, at, { length, rises, least, width }) {
  const column = new Int32Array(length).fill(least);
  for (let plane = 0; plane < width; plane++) {
    const start = at + plane * length;
    for (let row = 0; row < length; row++) column[row] += bytes[start + row] << (8 * plane);
  }
  if (rises) for (let row = 1; row < length; row++) column[row] += column[row - 1];
  return column;
}

/** The facts and columns of a resource as one object. A column named "a.b" becomes `a.b`. */
export async function unpack(pieces) {
  const stream = new Blob(pieces).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let at = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const { facts, columns } = JSON.parse(new TextDecoder().decode(bytes.subarray(4, at)));
  for (const column of columns) {
    const [name, field] = column.name.split(".");
    const values = readColumn(bytes, at, column);
    facts[name] = field ? { ...facts[name], [field]: values } : values;
    at += column.length * column.width;
  }
  return facts;
}

/** A source has `load(name)`, `holds(name)` if that needs no wait, and `fetchAhead(names)` for later needs. */
export const pageSource = {
  holds: () => true,
  async load(name) {
    const text = atob(document.getElementById(name).textContent);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    return unpack([bytes]);
  },
  async fetchAhead() {},
};

/** Asks the kernel, piece by piece, for whatever did not come with the widget. */
export function kernelSource(model, signal) {
  const { edition, resources, picture } = model.get("_opening");
  const held = new Map(Object.entries(resources));
  const waiting = new Map();
  const receive = (reply, buffers) => waiting.get(reply.id)?.({ ...reply, buffers });
  model.on("msg:custom", receive);
  signal.addEventListener("abort", () => model.off("msg:custom", receive));

  async function ask(request) {
    const id = Math.random(); // every view of the widget hears every reply
    const reply = await new Promise((resolve) => {
      waiting.set(id, resolve);
      model.send({ id, edition, ...request });
    });
    waiting.delete(id);
    if (reply.error) throw new Error(reply.error);
    return reply;
  }

  async function load(name) {
    if (held.has(name)) return unpack([held.get(name)]);
    const pieces = [];
    for (let offset = 0, total = 1; offset < total; offset += pieces.at(-1).byteLength) {
      const reply = await ask({ name, offset });
      pieces.push(reply.buffers[0]);
      total = reply.total;
    }
    return unpack(pieces);
  }

  /** Keeps resources, still deflated, so that later moves need no kernel, which may be busy by then. */
  async function fetchAhead(names) {
    const missing = names.filter((name) => !held.has(name));
    for (let at = 0, bytes = 0; at < missing.length && bytes < MOST_BYTES_AHEAD && !signal.aborted; ) {
      const { buffers } = await ask({ ahead: missing.slice(at, at + BATCH) });
      buffers.forEach((buffer, index) => held.set(missing[at + index], buffer));
      bytes += buffers.reduce((sum, buffer) => sum + buffer.byteLength, 0);
      at += Math.max(buffers.length, 1); // one that is too large for a message is left to `load`
    }
  }

  return { load, fetchAhead, holds: (name) => held.has(name), picture };
}

/** The resources whose names begin with a prefix, as a source of their own. */
export function within(source, prefix) {
  return {
    load: (name) => source.load(prefix + name),
    holds: (name) => source.holds(prefix + name),
    fetchAhead: (names) => source.fetchAhead(names.map((name) => prefix + name)),
  };
}
