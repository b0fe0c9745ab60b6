// A slider's positions as values; components/slider.py goes the other way.
export function valueAt(slider, position) {
  const [low, high, step] = ["low", "high", "step"].map((key) => Number(slider.dataset[key]));
  const [steps, first] = [Number(slider.max), "zero" in slider.dataset ? 1 : 0];
  if (position < first) return 0;
  if (position === first) return low;
  if (position === steps) return high;
  const share = (position - first) / (steps - first);
  let value = Math.round((low + (high - low) * share) / step) * step;
  if ("log" in slider.dataset) {
    value = Number((low * (high / low) ** share).toPrecision(3));
    if ("whole" in slider.dataset && value > 20) value = Math.round(value);
  }
  return Math.min(Math.max(Number(value.toPrecision(12)), low), high);
}

export const typed = (value) => (value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential() : String(value));
