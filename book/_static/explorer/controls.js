// A slider with its number field, and the few other elements that the explorer builds.
window.tcpControls = (() => {
  "use strict";
  const STEPS_PER_DECADE = 20;

  // Strings become text nodes, so nothing from the address is ever read as markup.
  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // Position 0 of a logarithmic slider is the value 0. Counts run 1, 2, 3 ... until steps are wider.
  function stops({ log: [low, high], whole }) {
    const count = Math.round(Math.log10(high / low) * STEPS_PER_DECADE) + 1;
    const values = Array.from({ length: count }, (_, i) => Number((low * 10 ** (i / STEPS_PER_DECADE)).toPrecision(2)));
    return [0, ...new Set(whole ? values.map(Math.round) : values)];
  }

  // Returns {row, show(value)}. change(text) must return whether the value was accepted.
  function slider(name, field, change) {
    const values = field.log && stops(field), [min, max, step] = field.linear ?? [0, values.length - 1, 1];
    const range = element("input", { type: "range", id: `slide-${name}`, min, max, step, ariaLabel: field.label });
    const number = element("input", { type: "text", id: `value-${name}`, autocomplete: "off", spellcheck: false });
    const label = element("label", { htmlFor: number.id }, `${field.label} `, element("small", {}, field.unit));
    range.oninput = () => change(String(values ? values[range.value] : range.value));
    number.onchange = () => (number.ariaInvalid = String(!change(number.value)));
    const show = (value) => {
      number.value = tcpState.short(value);
      number.ariaInvalid = "false";
      range.value = values ? values.findLastIndex((stop) => stop <= value * 1.03) : value;
      range.ariaValueText = `${number.value} ${field.unit}`;
    };
    return { row: element("div", { className: "slider" }, label, number, range), show };
  }

  // choices maps each value to its label.
  function menu(id, label, choices, change) {
    const options = Object.entries(choices).map(([value, text]) => element("option", { value }, text));
    const select = element("select", { id, onchange: () => change(select.value) }, ...options);
    return { row: element("label", { className: "menu" }, `${label} `, select), show: (value) => (select.value = value) };
  }

  const button = (text, onclick) => element("button", { type: "button", onclick }, text);

  function download(name, text) {
    const link = element("a", { href: URL.createObjectURL(new Blob([text])), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  return { element, slider, menu, button, download };
})();
