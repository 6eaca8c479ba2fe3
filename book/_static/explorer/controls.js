// A slider with its number field, and the few other elements that the explorer builds.
window.tcpControls = (() => {
  "use strict";
  const { asText } = tcpFields;
  const STEPS_PER_DECADE = 20;

  // Strings become text nodes, so nothing from the address or the reader's files is ever read as markup.
  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // The values at a slider's positions. Counts run 1, 2, 3 ... until the steps are wider.
  function stops({ log, linear, min, whole, unset, infinite }) {
    const values = [];
    if (unset) values.push(null);
    if (linear) {
      const [low, high, step] = linear;
      for (let i = 0; i <= Math.round((high - low) / step); i++) values.push(Number((low + i * step).toPrecision(10)));
    } else {
      const [low, high] = log;
      if (!min) values.push(0);
      for (let i = 0; i <= Math.round(Math.log10(high / low) * STEPS_PER_DECADE); i++) {
        const value = Number((low * 10 ** (i / STEPS_PER_DECADE)).toPrecision(2));
        values.push(whole ? Math.round(value) : value);
      }
    }
    if (infinite) values.push(Infinity);
    return [...new Set(values)];
  }

  // Returns {row, show(value)}. change(text) must return whether the value was accepted.
  function slider(name, field, change) {
    const values = stops(field);
    const range = element("input", {
      type: "range", id: `slide-${name}`, max: values.length - 1, ariaLabel: field.label,
      autocomplete: "off", // or Back would restore the handle, and not the value
    });
    const number = element("input", {
      type: "text", id: `value-${name}`, placeholder: field.unset ?? "", autocomplete: "off", spellcheck: false,
    });
    const label = element("label", { htmlFor: number.id }, `${field.label} `, element("small", {}, field.unit));
    let accepted;
    range.oninput = () => {
      if (!change(asText(values[range.value]))) show(accepted);
    };
    number.onchange = () => {
      if (change(number.value)) return;
      number.ariaInvalid = "true";
      number.scrollIntoView({ block: "nearest" }); // out from under the message
    };
    function show(value) {
      accepted = value;
      number.value = asText(value);
      number.style.setProperty("--characters", number.value.length); // a hidden exponent would mislead
      number.ariaInvalid = "false";
      range.value = value === null ? 0 : values.findLastIndex((stop) => stop <= value);
      range.ariaValueText = value === null ? field.unset : `${number.value} ${field.unit}`;
    }
    return { row: element("div", { className: "slider" }, label, number, range), show };
  }

  // choices maps each value to its label.
  function menu(id, { label, choices }, change) {
    const options = Object.entries(choices).map(([value, text]) => element("option", { value }, text));
    const select = element("select", { id, autocomplete: "off", onchange: () => change(select.value) }, ...options);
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
