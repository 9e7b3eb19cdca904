// Reads the page's data, which `packing.py` wrote.

async function inflated(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return await new Response(stream).arrayBuffer();
}

/** Indices come as differences, with each of their four bytes in a row of its own. */
function summed(buffer, start, length) {
  const bytes = new Uint8Array(buffer, start, 4 * length).slice();
  const indices = new Uint32Array(buffer, start, length);
  for (let k = 0, sum = 0; k < length; k++) {
    let step = 0;
    for (let row = 3; row >= 0; row--) step = (step << 8) | bytes[row * length + k];
    sum += (step >>> 1) ^ -(step & 1);
    indices[k] = sum;
  }
  return indices;
}

const READERS = {
  floats: (buffer, start, length) => new Float32Array(buffer, start, length),
  octets: (buffer, start, length) => new Uint8Array(buffer, start, length),
  indices: summed,
};

export async function unpacked() {
  const text = (id) => document.getElementById(id).textContent;
  const buffer = await inflated(JSON.parse(text("arrays")));
  let start = 0;
  const arrays = JSON.parse(text("index")).map(([kind, length]) => {
    const array = READERS[kind](buffer, start, length);
    start += 4 * Math.ceil(array.byteLength / 4);
    return array;
  });
  return JSON.parse(text("data"), (_, value) => arrays[value?.$array] ?? value);
}
