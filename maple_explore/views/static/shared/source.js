// Where resources come from: the kernel, or the exported page itself. views/packing.py writes them.

const BATCH = 16; // resources
const MOST_BYTES_AHEAD = 200e6;

function readColumn(bytes, at, { length, rises, least, width, isWide }) {
  const column = new (isWide ? Float64Array : Int32Array)(length).fill(least);
  for (let plane = 0; plane < width; plane++) {
    const [start, unit] = [at + plane * length, 256 ** plane];
    if (isWide) for (let row = 0; row < length; row++) column[row] += bytes[start + row] * unit;
    else for (let row = 0; row < length; row++) column[row] += bytes[start + row] << (8 * plane);
  }
  if (rises) for (let row = 1; row < length; row++) column[row] += column[row - 1];
  return column;
}

function joined(head, tail) {
  const isWide = head instanceof Float64Array || tail instanceof Float64Array;
  const column = new (isWide ? Float64Array : Int32Array)(head.length + tail.length);
  column.set(head);
  column.set(tail, head.length);
  return column;
}

/**
 * The facts and columns of a resource as one object. A column named "a.b" becomes `a.b`.
 * With a `base`, the pieces hold only what differs from it.
 */
export async function unpack(pieces, base = {}) {
  const stream = new Blob(pieces).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let at = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const { facts, columns } = JSON.parse(new TextDecoder().decode(bytes.subarray(4, at)));
  const whole = { ...base, ...facts };
  for (const column of columns) {
    const [name, field] = column.name.split(".");
    let values = readColumn(bytes, at, column);
    if (column.kept)
      values = joined((field ? base[name][field] : base[name]).subarray(0, column.kept), values);
    whole[name] = field ? { ...whole[name], [field]: values } : values;
    at += column.length * column.width;
  }
  return whole;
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

/** Returns a function that sends the kernel a request, and waits for its reply. */
export function kernelLine(model, signal) {
  const waiting = new Map();
  const receive = (reply, buffers) => waiting.get(reply.id)?.({ ...reply, buffers });
  model.on("msg:custom", receive);
  signal.addEventListener("abort", () => model.off("msg:custom", receive));
  return async (request) => {
    const id = Math.random(); // every view of the widget hears every reply
    const reply = await new Promise((resolve) => {
      waiting.set(id, resolve);
      model.send({ id, ...request });
    });
    waiting.delete(id);
    if (reply.error) throw new Error(reply.error);
    return reply;
  };
}

/** One edition of a widget's trace. It asks the kernel, piece by piece, for whatever did not come along. */
export function kernelSource(line, { names, contents, ...about }, signal) {
  const held = new Map(names.map((name, at) => [name, contents[at]]));
  const ask = (request) => line({ edition: about.edition, ...request });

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
  async function fetchAhead(wanted) {
    const missing = wanted.filter((name) => !held.has(name));
    for (let at = 0, bytes = 0; at < missing.length && bytes < MOST_BYTES_AHEAD && !signal.aborted; ) {
      const { buffers } = await ask({ ahead: missing.slice(at, at + BATCH) });
      buffers.forEach((buffer, index) => held.set(missing[at + index], buffer));
      bytes += buffers.reduce((sum, buffer) => sum + buffer.byteLength, 0);
      at += Math.max(buffers.length, 1); // one that is too large for a message is left to `load`
    }
  }

  return { ...about, load, fetchAhead, ask, holds: (name) => held.has(name) };
}

/** An edition that came as its changes since the key edition `base`, whose other resources it shares. */
export function changedSource(base, { names, contents, edition }) {
  base.unpacked ??= {};
  const ask = (request) => base.ask({ ...request, edition });
  async function load(name) {
    if (!base.holds(name) && !names.includes(name)) return new Promise(() => {}); // a new edition will come
    const old = base.holds(name) ? await (base.unpacked[name] ??= base.load(name)) : {};
    return names.includes(name) ? unpack([contents[names.indexOf(name)]], old) : old;
  }
  return { ...base, edition, load, ask, holds: (name) => names.includes(name) || base.holds(name) };
}

/** The resources whose names begin with a prefix, as a source of their own. */
export function within(source, prefix) {
  return {
    load: (name) => source.load(prefix + name),
    holds: (name) => source.holds(prefix + name),
    fetchAhead: (names) => source.fetchAhead(names.map((name) => prefix + name)),
  };
}
