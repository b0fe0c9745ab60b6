// What belongs to this device and not to a link: theme, width and present mode.
const dark = matchMedia("(prefers-color-scheme: dark)");
const narrow = matchMedia("(max-width: 760px)");
const root = document.documentElement;
const listeners = [];

/** Storage can be refused, as in an embedded frame or when full; the page then just forgets. */
export function stored(area, key, value) {
  try {
    if (value === undefined) return window[area].getItem(key);
    if (value === null) window[area].removeItem(key);
    else window[area].setItem(key, value);
  } catch {}
  return null;
}

export const screen = () => ({
  theme: root.dataset.theme,
  narrow: narrow.matches,
  presenting: root.classList.contains("presenting"),
});

export const onScreenChange = (listener) => listeners.push(listener);
export const screenChanged = () => listeners.forEach((listener) => listener());

function applyTheme(theme = stored("localStorage", "theme")) {
  root.dataset.theme = ["light", "dark"].includes(theme) ? theme : dark.matches ? "dark" : "light";
  screenChanged();
}

export function switchTheme() {
  const theme = root.dataset.theme === "dark" ? "light" : "dark";
  stored("localStorage", "theme", theme);
  applyTheme(theme);
}

dark.addEventListener("change", () => applyTheme());
narrow.addEventListener("change", screenChanged);
applyTheme();
