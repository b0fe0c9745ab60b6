// Requests to the server. One that cannot reach it is repeated until it does, so nothing the user did is lost.
const BASE = new URL("../../api/", import.meta.url);
const AWAY = [502, 503, 504];

/** The server's own answer that it cannot do something, with a message for the user. */
export class Refusal extends Error {}

function showConnection(lost) {
  document.body.classList.toggle("offline", lost);
  const status = document.getElementById("connection");
  if (status) status.textContent = lost ? "Reconnecting… The chart is stale. Your settings are kept." : "";
}

/** POST to a route. `read` takes the body, so that a connection lost halfway is retried too. */
export async function post(path, body, { signal, read = (response) => response.json(), tries = Infinity } = {}) {
  const headers = body instanceof FormData ? {} : { "Content-Type": "application/json" };
  const request = { method: "POST", headers, body: body instanceof FormData ? body : JSON.stringify(body), signal };
  for (let attempt = 1; ; attempt++) {
    try {
      const response = await fetch(new URL(path, BASE), request);
      if (!AWAY.includes(response.status)) {
        const refusal = response.ok ? null : await response.json().catch(() => ({ error: response.statusText }));
        const answer = refusal ?? (await read(response));
        showConnection(false);
        if (refusal) throw new Refusal(refusal.error || `The server answered ${response.status}.`);
        return answer;
      }
    } catch (error) {
      if (error instanceof Refusal || signal?.aborted) throw error;
    }
    if (attempt >= tries) throw new Refusal("The connection to the server was lost. Try again.");
    showConnection(true);
    await new Promise((resolve) => setTimeout(resolve, Math.min(250 * attempt, 2000)));
  }
}
