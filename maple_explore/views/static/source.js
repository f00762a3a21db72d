// Where resources come from: the kernel, or the exported page itself. views/packing.py writes them.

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

export async function pageSource(name) {
  const text = atob(document.getElementById(name).textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return unpack([bytes]);
}

/** Asks the kernel, piece by piece, for whatever did not come with the widget. */
export function kernelSource(model, signal) {
  const { edition, resources } = model.get("_opening");
  const waiting = new Map();
  const receive = (reply, buffers) => waiting.get(reply.id)?.({ ...reply, piece: buffers[0] });
  model.on("msg:custom", receive);
  signal.addEventListener("abort", () => model.off("msg:custom", receive));

  async function ask(name, offset) {
    const id = Math.random(); // every view of the widget hears every reply
    const reply = await new Promise((resolve) => {
      waiting.set(id, resolve);
      model.send({ id, edition, name, offset });
    });
    waiting.delete(id);
    if (reply.error) throw new Error(reply.error);
    return reply;
  }

  return async (name) => {
    if (resources[name]) return unpack([resources[name]]);
    const pieces = [];
    for (let offset = 0, total = 1; offset < total; ) {
      const reply = await ask(name, offset);
      pieces.push(reply.piece);
      offset += reply.piece.byteLength;
      total = reply.total;
    }
    return unpack(pieces);
  };
}
