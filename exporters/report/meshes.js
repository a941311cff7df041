// Meshes for the viewer: unpacked, placed, and cut by a plane.
// A body is flat arrays: `faces` has x, y, z and a normal for each corner of each triangle,
// and `lines` has x, y, z for each end of each edge.

function decoded(text, Type) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
}

// Weighted by the angle at each corner, which slivers do not upset.
function vertexNormals(points, triangles) {
  const normals = new Float32Array(points.length);
  for (let t = 0; t < triangles.length; t += 3) {
    for (let k = 0; k < 3; k++) {
      const a = 3 * triangles[t + k];
      const b = 3 * triangles[t + ((k + 1) % 3)];
      const c = 3 * triangles[t + ((k + 2) % 3)];
      const ux = points[b] - points[a], uy = points[b + 1] - points[a + 1], uz = points[b + 2] - points[a + 2];
      const vx = points[c] - points[a], vy = points[c + 1] - points[a + 1], vz = points[c + 2] - points[a + 2];
      const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
      const size = Math.sqrt(x * x + y * y + z * z);
      const weight = size && Math.atan2(size, ux * vx + uy * vy + uz * vz) / size;
      normals[a] += weight * x;
      normals[a + 1] += weight * y;
      normals[a + 2] += weight * z;
    }
  }
  for (let i = 0; i < normals.length; i += 3) {
    const size = Math.hypot(normals[i], normals[i + 1], normals[i + 2]) || 1;
    for (let k = 0; k < 3; k++) normals[i + k] /= size;
  }
  return normals;
}

// One body of all the part's copies at these places.
function placedBody(part, places) {
  const points = decoded(part.points, Float32Array);
  const Index = points.length <= 3 * 65536 ? Uint16Array : Uint32Array;
  const triangles = decoded(part.triangles, Index);
  const creases = decoded(part.creases, Index);
  const normals = vertexNormals(points, triangles);
  const faces = new Float32Array(6 * triangles.length * places.length);
  const lines = new Float32Array(3 * creases.length * places.length);
  places.forEach(([turn, shift, side], copy) => {
    const cos = Math.cos(turn), sin = Math.sin(turn);
    const put = (target, at, source, vertex, rise) => {
      const x = source[3 * vertex], y = source[3 * vertex + 1];
      target[at] = cos * x - sin * y;
      target[at + 1] = sin * x + cos * y;
      target[at + 2] = side * source[3 * vertex + 2] + rise;
    };
    for (let i = 0; i < triangles.length; i++) {
      // A mirrored triangle must be read backward to face outward.
      const vertex = triangles[side > 0 ? i : triangles.length - 1 - i];
      const at = 6 * (copy * triangles.length + i);
      put(faces, at, points, vertex, shift);
      put(faces, at + 3, normals, vertex, 0);
    }
    creases.forEach((vertex, i) => put(lines, 3 * (copy * creases.length + i), points, vertex, shift));
  });
  return { faces, lines };
}

// Lowest and highest x, y and z.
function boundsOf({ faces }) {
  const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < faces.length; i += 6) {
    for (let k = 0; k < 3; k++) {
      low[k] = Math.min(low[k], faces[i + k]);
      high[k] = Math.max(high[k], faces[i + k]);
    }
  }
  return { low, high };
}

// What lies below `level` on the axis (0, 1 or 2), and the `cap` that closes it.
function cutBody({ faces, lines }, axis, level) {
  const kept = [], edges = [], rim = [];
  const crossing = (data, inner, outer, width) => {
    const share = (level - data[inner + axis]) / (data[outer + axis] - data[inner + axis]);
    return Array.from({ length: width }, (_, k) => data[inner + k] + share * (data[outer + k] - data[inner + k]));
  };
  for (let t = 0; t < faces.length; t += 18) {
    const below = (faces[t + axis] < level) + (faces[t + 6 + axis] < level) + (faces[t + 12 + axis] < level);
    if (below === 3) for (let i = t; i < t + 18; i++) kept.push(faces[i]);
    if (below % 3 === 0) continue;
    const corners = [];
    let leaving, entering;
    for (let k = 0; k < 3; k++) {
      const a = t + 6 * k, b = t + 6 * ((k + 1) % 3);
      if (faces[a + axis] < level) {
        corners.push(faces.subarray(a, a + 6));
        if (faces[b + axis] >= level) corners.push((leaving = crossing(faces, a, b, 6)));
      } else if (faces[b + axis] < level) corners.push((entering = crossing(faces, b, a, 6)));
    }
    for (let k = 2; k < corners.length; k++) kept.push(...corners[0], ...corners[k - 1], ...corners[k]);
    rim.push([entering, leaving]);
    edges.push(...entering.slice(0, 3), ...leaving.slice(0, 3));
  }
  for (let i = 0; i < lines.length; i += 6) {
    const [inner, outer] = lines[i + axis] < lines[i + 3 + axis] ? [i, i + 3] : [i + 3, i];
    if (lines[inner + axis] >= level) continue;
    const end = lines[outer + axis] < level ? lines.subarray(outer, outer + 3) : crossing(lines, inner, outer, 3);
    edges.push(...lines.subarray(inner, inner + 3), ...end);
  }
  return { faces: new Float32Array(kept), lines: new Float32Array(edges), cap: capOf(rim, axis, level) };
}

// Fills directed segments with trapezoids in one sweep, so they need not be joined into loops.
function capOf(rim, axis, level) {
  const u = (axis + 1) % 3, v = (axis + 2) % 3;
  const segments = rim
    .filter(([a, b]) => a[v] !== b[v])
    .map(([a, b]) => ({
      low: Math.min(a[v], b[v]),
      high: Math.max(a[v], b[v]),
      winding: Math.sign(a[v] - b[v]),
      at: (height) => a[u] + ((height - a[v]) / (b[v] - a[v])) * (b[u] - a[u]),
    }))
    .sort((a, b) => a.low - b.low);
  const heights = Float64Array.from(new Set(segments.flatMap((s) => [s.low, s.high]))).sort();
  const cap = [];
  const corner = (segment, height) => {
    const point = [0, 0, 0, 0, 0, 0];
    [point[u], point[v], point[axis], point[3 + axis]] = [segment.at(height), height, level, 1];
    return point;
  };
  let active = [], open = new Map(), next = 0;
  heights.forEach((height, index) => {
    while (next < segments.length && segments[next].low <= height) active.push(segments[next++]);
    const middle = (height + heights[index + 1]) / 2;
    active = active.filter((s) => s.high > height).sort((a, b) => a.at(middle) - b.at(middle));
    const spans = new Map();
    let winding = 0, left;
    for (const segment of active) {
      if (winding === 0) left = segment;
      winding += segment.winding;
      if (winding !== 0) continue;
      const earlier = open.get(left);
      spans.set(left, earlier?.right === segment ? earlier : { right: segment, bottom: height });
    }
    for (const [side, span] of open) {
      if (spans.get(side) === span) continue;
      const a = corner(side, span.bottom), b = corner(span.right, span.bottom);
      const c = corner(span.right, height), d = corner(side, height);
      cap.push(...a, ...b, ...c, ...a, ...c, ...d);
    }
    open = spans;
  });
  return new Float32Array(cap);
}
