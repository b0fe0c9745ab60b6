// The results of long jobs, by key. Only those that the open view asked for travel with a request.
const MOST = 12;
const results = new Map();
let wanted = [];

export function keepResult(key, result) {
  results.set(key, result);
  if (results.size > MOST) results.delete(results.keys().next().value);
}

export const wantedResults = () => Object.fromEntries(wanted.filter((key) => results.has(key)).map((key) => [key, results.get(key)]));

/** Notes the keys that a view can use. True if one of them is here and was not among those `sent`. */
export function wantResults(keys, sent) {
  wanted = keys;
  return keys.some((key) => results.has(key) && !(key in sent));
}
