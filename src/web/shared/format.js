// Numbers and names as people read them. Times are in microseconds throughout.

/** @param {number} us a moment, shown to the millisecond as the timeline of `run` shows it */
export function moment(us) {
  return (Math.floor(us / 1e3) / 1e3).toFixed(3);
}

/** @param {number} us */
export function duration(us) {
  if (us < 99_950) return `${(us / 1e3).toFixed(1)} ms`;
  if (us < 999_500) return `${Math.round(us / 1e3)} ms`;
  return `${Number((us / 1e6).toFixed(us < 10e6 ? 2 : 1))} s`;
}

/** @param {number} us shown as a clock does: 3:07, or 1:03:07 */
export function clockFace(us) {
  const seconds = Math.floor(Math.max(us, 0) / 1e6);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const pad = (/** @type {number} */ part) => String(part).padStart(2, "0");
  return `${hours ? `${hours}:${pad(minutes)}` : minutes}:${pad(seconds % 60)}`;
}

/** @param {number} share from 0 to 1; any at all shows as more than 0% */
export function percent(share) {
  if (share > 0 && share < 0.001) return "<0.1%";
  return `${Number((share * 100).toFixed(share < 0.1 ? 1 : 0))}%`;
}

/** @param {number} share from 0 to 1, as a CSS length */
export function cssShare(share) {
  return `${(share * 100).toFixed(3)}%`;
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} [many]
 */
export function counted(count, one, many = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** @param {string} name such as "stand_down" */
export function spaced(name) {
  return name.replaceAll("_", " ");
}

/** @param {string} name such as "stand_down", which becomes "Stand down" */
export function titled(name) {
  return spaced(name.charAt(0).toUpperCase() + name.slice(1));
}

/** @param {string} hex */
export function hexBytes(hex) {
  return hex.replace(/..(?=.)/g, "$& ");
}

/** @param {unknown} value of a field or a parameter */
export function plainValue(value) {
  if (Array.isArray(value) && value.every((item) => typeof item !== "object")) {
    return value.join(", ");
  }
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** @param {Record<string, unknown>} values shown as `ctl` takes them: "to=helm count=2" */
export function keyValues(values) {
  return Object.entries(values)
    .map(([key, value]) => `${key}=${plainValue(value)}`)
    .join(" ");
}
