// Files in and out of the browser.
import { wantedResults } from "./results.js";
import { post } from "./server.js";
import { request, settled } from "./session.js";

export const pageAddress = () => location.origin + location.pathname;

export function chooseFile(accept) {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement("input"), { type: "file", accept });
    input.onchange = () => resolve(input.files[0]);
    input.click();
  });
}

export function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** One of the files in components/downloads.py, for the state on screen. */
export async function fetchFile(wish) {
  await settled();
  return post("download", request({ file: { ...wish, address: pageAddress() }, results: wantedResults() }), {
    read: async (response) => {
      const name = response.headers.get("Content-Disposition").match(/"(.*)"/)[1];
      return new File([await response.blob()], name, { type: response.headers.get("Content-Type") });
    },
  });
}

export function save(file) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
