/** The index of the last of the sorted values that is at most `value`, or -1. */
export function lastBefore(sorted, value) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

export function range(first, stop) {
  return Array.from({ length: Math.max(stop - first, 0) }, (_, index) => first + index);
}
